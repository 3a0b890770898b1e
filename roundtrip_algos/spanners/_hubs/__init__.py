"""A roundtrip spanner for small-world graphs: one hub's shortest-path trees, plus repairs.

In a small world, such as a social network or a random graph, every vertex is near a well-connected
vertex, the hub. Routing through the hub is then good enough for most pairs, and takes under 2n
edges. The method ``thin`` tries this construction because such graphs may have few short detours,
which leaves its usual way of dropping edges little to drop.

Write d(x⇄y) = d(x,y) + d(y,x) for the roundtrip distance, r(v) for the roundtrip distance between v
and the hub, and t for the stretch. The spanner is built in three steps:

1. ``trees`` keeps the shortest-path trees from and to the hub. They join any x and y by a roundtrip
   of at most r(x) + r(y).
2. ``open_pairs`` lists the pairs for which that may be too long. A pair is *open* if
   t d(x⇄y) < r(x) + r(y). Open pairs are close together, so small searches find them.
3. ``repairs`` tests each open pair in the spanner so far. If the pair is still stretched by more
   than t, it adds one or both of the pair's shortest paths.

``building`` runs the last two steps, and gives up if they cost too much.

The stretch holds for every pair. The trees serve the pairs that are not open. An open pair with
r(y) ≤ r(x) has d(x⇄y) < 2r(x)/t, so the search from x lists it; ties in r are broken by vertex
number. Once the pair has been tested, the spanner holds a walk there and a walk back that sum to at
most t d(x⇄y): those that the test found, or shortest paths in their place. No edge is ever removed.
Unless t is whole and all sums are exact, t is first lowered by more than their rounding error.
"""
