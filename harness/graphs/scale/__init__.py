"""Large test graphs, for the mistakes that code makes only beyond some size of input.

Examples are a recursion that gets too deep, a counter that overflows, and a shortcut that is taken
only for large graphs. ``large`` has families that can be generated at any size. ``hosts`` pads a
small graph into a large one with the same answer, and ``embedded_graphs`` has small graphs made
for that.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
