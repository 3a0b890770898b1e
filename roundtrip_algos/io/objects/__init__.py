"""Convert graphs that are Python objects: other libraries' graphs, DataFrames, arrays and lists.

``adopt`` picks the converter by the object's type. Each kind of object has one function that
extracts its labels, edge ends and weights, and one that builds a subgraph of the same kind, so that
a spanner can be handed back in the form in which the graph came.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
