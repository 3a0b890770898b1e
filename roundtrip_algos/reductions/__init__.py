"""Transformations that give an algorithm a simpler graph with the same cycles and roundtrips.

The methods assume things that an input need not satisfy, such as no loops, low degrees or a small
range of weights. Each reduction here establishes one such property, or exposes structure that
speeds up a search. A reduced graph is a ``Derived``, which maps its vertices and edges back to the
input's.
"""

from roundtrip_algos.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
