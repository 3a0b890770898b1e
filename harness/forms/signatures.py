"""Tell a function's form from its signature."""

from __future__ import annotations

import re
from inspect import Signature

# The pattern of each annotation, with its form and whether its graphs are undirected.
_ANNOTATIONS = (
    (r"\bDigraph\b", "digraph", False),
    (r"\b(ig|igraph)\.", "igraph", False),
    (r"\bMultiDiGraph\b", "multigraph", False),
    (r"\bMultiGraph\b", "multigraph", True),
    (r"\bDiGraph\b", "networkx", False),
    (r"\b(nx|networkx)\.", "networkx", True),
    (r"\bscipy\.|\b(cs[rc]|coo)_(array|matrix)\b|\bsp(array|matrix)\b", "scipy", False),
)


def form_shown_by(signature: Signature, module: str) -> tuple[str, bool]:
    """Return the form that a function asks for, and whether it is an undirected one.

    The first parameter's annotation says it, or a second parameter called ``edges``, or else the
    library that the function is part of.
    """
    parameters = list(signature.parameters.values())
    if any(one.name == "edges" and one.default is one.empty for one in parameters[1:2]):
        return "edges", False
    annotation = str(parameters[0].annotation) if parameters else ""
    for pattern, takes, undirected in _ANNOTATIONS:
        if re.search(pattern, annotation):
            return takes, undirected
    library = module.partition(".")[0]
    return library if library in ("networkx", "igraph", "scipy") else "digraph", False
