"""Implement ``--keep-data``: copy the input file with only some of its edges, and all other data.

A graph holds only ends and weights, so writing a spanner from it would lose the user's other
columns and attributes. Here the dropped edges are cut out of the original file instead. ``copies``
is the entry point, ``lines`` edits formats with one edge a row, and ``elements`` edits XML.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
