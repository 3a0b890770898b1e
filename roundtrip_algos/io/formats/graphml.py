"""Read and write GraphML, the XML graph format of NetworkX, igraph, OSMnx, yEd and others.

The reader streams the XML and keeps attribute values as text, so that a weight is parsed exactly
and a fault has a line number. Nested graphs are flattened into one, and hyperedges are refused. yEd
keeps the text that it shows on a node or an edge inside its drawing data, and that text is read as
the attribute ``label``.

The writer uses the vertices' labels as their ids, and gives each edge the attribute ``weight``.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import escape

from roundtrip_algos.errors import UsageError
from roundtrip_algos.graph import Digraph
from roundtrip_algos.io.errors import InputError, shown
from roundtrip_algos.io.formats.attributed import AttributedGraph
from roundtrip_algos.io.options import ReadOptions
from roundtrip_algos.io.parsed import Parsed
from roundtrip_algos.io.table.directions import calls_undirected
from roundtrip_algos.io.table.rows import edge_lines
from roundtrip_algos.io.text.labels import label_texts
from roundtrip_algos.io.text.markup import XmlReader

_GENERATED_ID = re.compile(r"n\d+(?:::n\d+)*")
# yEd keeps what it shows on a node or an edge inside its drawing data.
_YED_LABEL_TAGS = ("NodeLabel", "EdgeLabel", "Label.Text")
# Any XML may occur inside <data> and <default>. It gets one of these tags, so that an element there
# is never mistaken for one of GraphML's.
_DRAWN_LABEL = "drawn label"
_FOREIGN = "foreign"
_UNFIT_FOR_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser turns raw line ends and tabs inside an attribute into spaces.
_CHARACTER_REFERENCES = {ord(character): f"&#{ord(character)};" for character in "\t\n\r\ufeff"}
_OPENING = """\
<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <graph edgedefault="directed">
"""
_EDGE_TEMPLATE = '    <edge source="{}" target="{}"><data key="weight">{}</data></edge>\n'


def read_graphml(text: str, options: ReadOptions) -> Parsed:
    options.refuse_endpoint_columns("GraphML")
    reader = _Reader()
    reader.feed(text)
    if not reader.has_graph:
        raise InputError("it has no <graph>")
    # igraph and yEd make up the ids n0, n1, ... and keep the user's names in an attribute.
    generated = all(map(_GENERATED_ID.fullmatch, reader.graph.vertices))
    parsed = reader.graph.parsed(options, use_names=generated)
    parsed.add_undirected(reader.undirected, "by edgedefault, or an edge's directed attribute")
    return parsed


def write_graphml(graph: Digraph) -> Iterator[str]:
    texts = label_texts(graph.labels)
    unfit = next(filter(_UNFIT_FOR_XML.search, texts), None)
    if unfit is not None:
        raise UsageError(f"XML cannot hold the label {shown(unfit)}; write DIMACS (.gr)")
    names = [escape(text).translate(_CHARACTER_REFERENCES) for text in texts]
    yield _OPENING
    yield "".join(f'    <node id="{name}"/>\n' for name in names)
    yield from edge_lines(graph, names, _EDGE_TEMPLATE, infinity="INF")
    yield "  </graph>\n</graphml>\n"


@dataclass(slots=True)
class _Element:
    """An open XML element, with its text so far and the values of its ``<data>`` children."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: list[str] = field(default_factory=list)
    data: dict[str, str] = field(default_factory=dict)

    def require(self, name: str) -> str:
        if name not in self.attributes:
            raise InputError(f"<{self.tag}> has no {name}", self.line)
        return self.attributes[name]


class _Reader(XmlReader):
    """Collects the graph, adding each node and edge when its element closes."""

    def __init__(self) -> None:
        super().__init__()
        self.graph = AttributedGraph()
        self.undirected: list[bool | None] = []  # for each edge, or None if the file does not say
        self._open = [_Element("", {}, 0)]  # the open elements, below a stand-in for the document
        self._key_names: dict[str, str] = {}  # the attribute's name for each <key> id
        self._edge_defaults: list[bool | None] = []  # whether each open <graph> is undirected
        self.has_graph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        line = self.line
        parent = self._open[-1].tag
        if parent in ("data", "default", _FOREIGN, _DRAWN_LABEL):
            tag = _DRAWN_LABEL if tag in _YED_LABEL_TAGS else _FOREIGN
        elif not parent and tag != "graphml":
            raise InputError(
                f"it is XML, but its root is {shown(tag)} and not 'graphml'; export it as GraphML",
                line,
            )
        elif tag == "hyperedge":
            raise InputError("it has hyperedges, which a directed graph cannot hold", line)
        elif tag in ("node", "edge") and parent != "graph":
            raise InputError(f"<{tag}> is outside <graph>", line)
        elif tag == "graph":
            if parent == "graphml" and self.has_graph:
                raise InputError("a second graph begins; keep one graph a file", line)
            self.has_graph = True
            default = attributes.get("edgedefault")
            self._edge_defaults.append(calls_undirected("edgedefault", default, line))
        self._open.append(_Element(tag, attributes, line))

    def characters(self, text: str) -> None:
        if self._open[-1].tag in ("data", "default", _DRAWN_LABEL):
            self._open[-1].text.append(text)

    def end(self) -> None:
        element = self._open.pop()
        match element.tag:
            case "data":
                key = element.require("key")
                self._open[-1].data[self._key_names.get(key, key)] = "".join(element.text)
            case tag if tag == _DRAWN_LABEL:
                owner = next((x for x in reversed(self._open) if x.tag in ("node", "edge")), None)
                label_text = "".join(element.text).strip()
                if owner and label_text:
                    owner.data.setdefault("label", label_text)
            case "default":
                self._open[-1].data["default"] = "".join(element.text)
            case "key":
                key = element.require("id")
                name = element.attributes.get("attr.name", key)
                self._key_names[key] = name
                for_edges = element.attributes.get("for", "all") in ("edge", "all")
                if for_edges and "default" in element.data:
                    self.graph.defaults[name] = element.data["default"]
            case "node":
                label = element.data.get("name", element.data.get("label"))
                self.graph.add_vertex(element.require("id"), label, element.line)
                self.graph.other_data.update(element.data)
            case "edge":
                tail, head = element.require("source"), element.require("target")
                self.graph.add_edge(tail, head, element.data, element.line)
                own = element.attributes.get("directed")
                mark = None if own is None else calls_undirected("directed", own, element.line)
                self.undirected.append(self._edge_defaults[-1] if mark is None else mark)
            case "graph":
                self._edge_defaults.pop()
                self.graph.other_data.update(element.data)
