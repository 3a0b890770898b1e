"""A small repository whose audit against HEAD goes through every phase."""

from tests.harness.change.test_against import commit

# A file that mentions numba is always traced once more, uncompiled.
SOURCE = """# numba
import numpy as np

def steady(g):
    if g.m < 0:
        return []
    return range(g.m)

def sampled(g, seed):
    spoke = np.bincount(g.sources)[[g.sources, g.targets]].max(axis=0) > 20
    drawn = np.random.default_rng(seed).random(g.m) < {share}
    return np.flatnonzero(spoke | drawn) if g.n == 60 else range(g.m)

def broken(g):
    return range({first}, g.m) if g.m < 300 else []
"""


def repository(folder):
    """Commit the older code, and leave the newer in the working tree."""
    old = SOURCE.format(share=0.1, first=0).replace(" if g.m < 300 else []", "")
    commit(folder, {"mine.py": old, ".gitignore": "out*"})
    (folder / "mine.py").write_text(SOURCE.format(share=0.7, first=200))
    return folder
