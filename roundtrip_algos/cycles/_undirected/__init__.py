"""The exact girth of an undirected graph, which is its shortest cycle of three edges or more.

One search from a vertex, to half the best length so far, finds a cycle as short as any through
it. The vertex is then removed, along with all that this leaves on no cycle. So a ring takes one
search, and no graph takes more searches than it has independent cycles.

Source: Itai and Rodeh, "Finding a Minimum Circuit in a Graph", SIAM Journal on Computing, 1978.
"""
