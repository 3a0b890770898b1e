"""The readers, and a few writers, of graph formats that have a syntax of their own.

Each format has one module, whose reader takes the file's text and the user's options and returns a
``Parsed``. Formats with named attributes share ``attributed``, and formats with vertices 1..n share
``numbered``. Those that a third-party library parses are in ``borrowed``. Plain tables such as CSV
are not here, but in ``io.table``.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
