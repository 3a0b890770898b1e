"""Compile the library's hot loops with numba, and cache their machine code.

A *kernel* is a hot loop written in plain typed Python, and marked with one of the ``decorators``.
Using numba means that installing needs no compiler. But numba is slow to import and to compile, and
its own cache can serve stale code. So this package puts off the import until a kernel is needed,
runs the first few small jobs as plain Python, and keeps a cache of its own, keyed by the source.

Only ``dispatchers`` and ``cache`` import numba when they are loaded.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
