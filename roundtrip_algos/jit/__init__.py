"""Compiling and caching kernels. Only ``dispatchers``, ``pipeline`` and ``cache`` import numba."""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)
