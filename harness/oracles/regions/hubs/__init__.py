"""Check the stretch of a spanner of a small-world graph, by routing most pairs through one hub.

In a social or random graph almost every vertex is near every other, so divide and conquer finds no
small subgraphs to work in. But there the way through one central vertex, the hub, is short enough
for all but the close pairs. ``settling`` has the method and its proof, and ``compiled`` has its
numba kernels. Both are imported only when they are needed, since numba is slow to load.
"""

from harness.deprecation import keep_old_names

keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
