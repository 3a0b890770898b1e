"""The readers of formats whose parsing is "borrowed" from a third-party library.

Graphviz parses DOT, openpyxl workbooks, PyArrow Parquet, igraph LGL, NetworkX adjacency lists, and
the standard library JSON. Each module adapts its library's result, and adds the checks that the
library lacks. A library is imported only when a file needs it, so the optional ones need not be
installed.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
