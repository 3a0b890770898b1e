"""Read a spanner, a cycle or a cover that another program wrote, so that it can be checked.

Such an answer names vertices by the labels of the user's graph file. ``readers`` works out the
file's layout, ``json_answers`` handles the JSON layouts, and ``matching`` turns the labels into the
graph's vertex and edge ids.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
