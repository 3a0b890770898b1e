"""The exact girth of an undirected graph, which is its shortest cycle of three edges or more.

The method ``exact`` hands undirected graphs to this package, because the directed search would have
to rule out going back along the same edge, which is far slower.

One search from a vertex, to half the best length so far, finds a cycle as short as any through it.
The vertex is then removed, along with every vertex that this leaves with fewer than two neighbours.
So a ring takes one search, and no graph takes more searches than it has independent cycles.

Source: Itai and Rodeh, "Finding a Minimum Circuit in a Graph", SIAM Journal on Computing, 1978.
"""
