"""Wrong variants of the undirected girth."""

from tests.wrong.variants import Edit


def edit(name, kind, file, old, new):
    return Edit(
        f"undirected-{name}", "girth-exact", kind, f"cycles/_undirected/{file}.py", old, new
    )


# fmt: off
UNDIRECTED = [
    edit("stops-a-level-early", "stretch", "searches", "2 * here - 1) +", "2 * here) +"),
    edit("stores-a-level-too-few", "stretch", "searches", "2 * here < best", "2 * here + 1 < best"),
    edit("avoids-the-next-vertex", "stretch", "searches", "> least_rank", "> least_rank + 1"),
    edit("goes-back-to-the-parent", "valid", "searches",
         "u != above and here + level", "here + level"),
    edit("radius-under-half", "stretch", "searches", "2 * distance < best", "3 * distance < best"),
    edit("ties-close-no-cycle", "stretch", "searches", "there > here", "there >= here"),
    edit("always-bipartite", "stretch", "neighbours", "elif side[at(u)] == here:", "elif False:"),
    edit("symmetry-ignores-weights", "stretch", "neighbours",
         "(weighted and weight[at(opposite)] != back[at(slot)])", "False"),
    edit("keeps-any-parallel-edge", "stretch", "neighbours",
         "min(weight[after[u] - 1], weight[slot])", "max(weight[after[u] - 1], weight[slot])"),
    edit("names-any-parallel-edge", "stretch", "neighbours",
         "weights[e] < lightest[step]", "weights[e] < np.inf"),
    edit("peels-paths", "stretch", "removal", "degree[at(u)] < 2", "degree[at(u)] < 3"),
    edit("stops-at-a-square", "stretch", "girth", "if weighted else 3", "if weighted else 4"),
    edit("one-wave", "stretch", "girth", "len(roots) < wave", "len(roots) <= wave"),
]
# fmt: on
