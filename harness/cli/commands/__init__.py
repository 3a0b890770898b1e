"""The subcommands of ``roundtrip``, as click commands that ``harness.cli`` gathers into one group.

A command parses its options, calls the harness or the library, and prints the result. Its docstring
is its text in ``--help``. Heavy modules are imported inside the functions, so that ``--help`` and
usage errors do not wait for NumPy, numba and igraph to load.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
