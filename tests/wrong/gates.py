"""Make a wrong variant wrong only on large graphs, as a slip in a tuned path would be."""

import importlib
import shutil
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
_PACKAGE = "roundtrip_algos"


def gated_program(folder, file, name, job, gate):
    """A candidate that is right below the gate; returns its FILE.py:FUNC."""
    Path(folder, "gated.py").write_text(
        f"import runpy\nimport numpy as np\nimport roundtrip_algos as rt\n"
        f"wrong = runpy.run_path({str(file)!r})[{name!r}]\n"
        f"def gated(g, *radius):\n    return wrong(g, *radius) if {gate} else {_RIGHT[job]}\n"
    )
    return f"{folder}/gated.py:gated"


def gate_library(folder, source, job, gate):
    """Below the gate, the edited library in `folder` hands `job` to an unedited copy."""
    shutil.copytree(
        source, Path(folder, "right", _PACKAGE), ignore=shutil.ignore_patterns("__pycache__")
    )
    with Path(folder, _PACKAGE, "__init__.py").open("a") as init:
        init.write(
            f"\nimport runpy\nimport numpy as np\n"
            f"_right = runpy.run_path({__file__!r})['OtherCopy']({str(Path(folder, 'right'))!r})\n"
            f"_wrong = {job}\n"
            f"def {job}(g, **options):\n"
            f"    return _wrong(g, **options) if {gate} else _right.call({job!r}, g, options)\n"
        )


class OtherCopy:
    """A second copy of the library in one process, whose modules are swapped in for each call."""

    def __init__(self, folder):
        self._folder, self._modules = folder, {}

    def call(self, job, graph, options):
        listeners = sys.modules[f"{_PACKAGE}.jit.compiling"].listeners
        self._swap()
        sys.path.insert(0, self._folder)
        try:
            library = importlib.import_module(_PACKAGE)
            importlib.import_module(f"{_PACKAGE}.jit.compiling").listeners = listeners
            own = library.Digraph(graph.n, graph.sources, graph.targets, graph.weights)
            return getattr(library, job)(own, **options)
        finally:
            sys.path.remove(self._folder)
            self._swap()

    def _swap(self):
        loaded = {
            name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(_PACKAGE)
        }
        sys.modules.update(self._modules)
        self._modules = loaded
