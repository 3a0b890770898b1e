"""Compiling and caching kernels. ``compiling`` and ``fingerprint`` do not import numba."""
