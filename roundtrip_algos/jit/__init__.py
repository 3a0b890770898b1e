"""Compiling and caching kernels. Only ``dispatchers``, ``pipeline`` and ``cache`` import numba."""
