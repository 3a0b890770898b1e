"""Make a wrong variant wrong only on large graphs, as a slip in a tuned path would be."""

import pickle
import subprocess
import sys
from pathlib import Path

GATES = {
    "n >= 1,000": "g.n >= 1000",
    "m >= 20,000": "g.m >= 20_000",
    "degree >= 200": "np.bincount(np.append(g.sources, g.targets + g.n), minlength=1).max() >= 200",
}
# These need a large graph as they are.
NEED_SIZE = {
    "recursive_search", "caps_hops", "caps_sources", "caps_edges", "degrees_in_12_bits",
    "vertex_ids_in_16_bits", "edge_ids_in_18_bits",
}  # fmt: skip
_RIGHT = {
    "girth": "rt.girth(g).length",
    "spanner": "range(g.m)",
    "cover": "rt.cover(g, *radius, 'tight').balls",
}


def gated_program(folder, file, name, job, gate):
    """A candidate that is right below the gate; returns its FILE.py:FUNC."""
    Path(folder, "gated.py").write_text(
        f"import runpy\nimport numpy as np\nimport roundtrip_algos as rt\n"
        f"wrong = runpy.run_path({str(file)!r})[{name!r}]\n"
        f"def gated(g, *radius):\n    return wrong(g, *radius) if {gate} else {_RIGHT[job]}\n"
    )
    return f"{folder}/gated.py:gated"


def gate_library(folder, source, job, gate):
    """Below the gate, the edited library in `folder` hands `job` to the one in `source`."""
    with Path(folder, "roundtrip_algos/__init__.py").open("a") as init:
        init.write(
            f"\nimport runpy\nimport numpy as np\n"
            f"_right = runpy.run_path({__file__!r})['OtherCopy']({str(source.parent)!r})\n"
            f"_wrong = {job}\n"
            f"def {job}(g, **options):\n"
            f"    return _wrong(g, **options) if {gate} else _right.call({job!r}, g, options)\n"
        )


class OtherCopy:
    """The library in a process of its own, since kernels of one name would clash in one."""

    def __init__(self, folder):
        self._folder, self._process = folder, None

    def call(self, job, graph, options):
        if self._process is None:
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            self._process = subprocess.Popen([sys.executable, __file__, self._folder], **pipes)
        arrays = graph.n, graph.sources, graph.targets, graph.weights
        pickle.dump((job, arrays, options), self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)


if __name__ == "__main__":
    sys.path[0] = sys.argv[1]
    import roundtrip_algos as rt
    from harness.checks.answers import plain_data

    while sys.stdin.buffer.peek():
        job, arrays, options = pickle.load(sys.stdin.buffer)
        pickle.dump(plain_data(getattr(rt, job)(rt.Digraph(*arrays), **options)), sys.stdout.buffer)
        sys.stdout.flush()
