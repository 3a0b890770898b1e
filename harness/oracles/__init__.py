"""The exact distances against which every algorithm's answer is checked.

An oracle is a third-party library, igraph or graph-tool, that computes shortest paths and strong
components. It shares no code with the algorithms, so one bug cannot be in both an answer and its
check. The checks ask a ``truth.Truth``, which holds the facts about one graph. It keeps a table of
all distances for a small graph, and turns to ``regions`` for a large one.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
