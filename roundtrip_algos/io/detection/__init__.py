"""Work out what kind of graph file a text is, when the user has not given ``--format``.

Many formats are plain rows of numbers, so a file of one kind often parses without error as another,
and gives the wrong graph. ``identify`` makes the decision. It asks ``counts`` whether the first row
counts the vertices and edges, and ``lookalikes`` whether the rows are something other than edges.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
