"""The graph searches that all girth, spanner and cover methods are built from.

All general shortest-path code lives here, so that it is written and tuned once: the indexed form of
a graph, a heap, Dijkstra's algorithm with its pruned and bidirectional forms, and strong
components. The methods run huge numbers of small searches, so the code is compiled by numba, reuses
its working memory, and can be spread over threads.
"""
