"""Delete edges from a GraphML or GEXF file, and leave the rest of its text as it is.

This serves ``--keep-data``. Parsing the XML into a tree and writing it again would change its
layout, comments and namespace prefixes. So the parser is used only to find the byte range of each
``<edge>`` element, and the unwanted ranges are cut out. Attributes that count the edges are
corrected to match.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.graph import Flags
from roundtrip_algos.io.text.markup import XmlReader

_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*"|'[^']*')*+>""")
_COUNT = re.compile(rb"""(\s(?:count|parse\.edges)\s*=\s*["'])\d+""")
# GraphML allows any XML inside these elements, so an <edge> there is not one of the graph's.
_FREE_FORM_TAGS = {"data", "default"}


def keep_xml_edges(text: str, kept: Flags) -> str:
    """Return the XML with only the kept edges.

    ``text`` is the file as it was saved, and ``kept`` has a flag for each ``<edge>``.
    """
    _, leading_blanks, body = re.split(r"^([\s\ufeff]*)", text, maxsplit=1)
    body = body.replace("\ufeff", "")  # Reading drops stray byte-order marks too.
    finder = _EdgeFinder(body.encode())
    finder.parser.Parse(body.removesuffix("\x1a"), True)
    xml = finder.xml

    edits = []  # Each is a range of bytes and its replacement.
    for (start, stop), is_kept in zip(finder.edges, kept, strict=True):
        if not is_kept:
            while xml[start - 1] in b" \t\r\n":  # The edge's indentation goes with it.
                start -= 1
            edits.append((start, stop, b""))
    for tag in finder.counting_tags:
        count = rb"\g<1>%d" % kept[tag.edges].sum()
        edits.append((tag.start, tag.stop, _COUNT.sub(count, xml[tag.start : tag.stop])))

    pieces: list[bytes] = []
    copied_to = 0
    for start, stop, replacement in sorted(edits):
        if start >= copied_to:  # Otherwise the edit is in a graph nested in a deleted edge.
            pieces += xml[copied_to:start], replacement
            copied_to = stop
    return leading_blanks + b"".join([*pieces, xml[copied_to:]]).decode()


class _CountingTag(NamedTuple):
    """The bytes of an opening tag that may state an edge count, and the edges inside it."""

    start: int
    stop: int
    edges: slice


class _OpenElement(NamedTuple):
    tag: str
    start: int
    edges_before: int


class _EdgeFinder(XmlReader):
    """Records the byte range of each ``<edge>``, and of each tag that may count the edges."""

    def __init__(self, xml: bytes) -> None:
        super().__init__()
        self.xml = xml
        self.edges: list[tuple[int, int]] = []
        self.counting_tags: list[_CountingTag] = []
        self._open: list[_OpenElement] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._open and self._open[-1].tag in _FREE_FORM_TAGS:
            tag = "data"  # This makes its own children free-form too.
        self._open.append(_OpenElement(tag, self.parser.CurrentByteIndex, len(self.edges)))

    def end(self) -> None:
        tag, start, edges_before = self._open.pop()
        if tag == "edge":
            stop = self._end_of_tag(start)
            is_self_closing = self.xml.endswith(b"/>", start, stop)
            if not is_self_closing:
                stop = self._end_of_tag(self.parser.CurrentByteIndex)
            self.edges.append((start, stop))
        elif tag in ("edges", "graph"):
            inner_edges = slice(edges_before, len(self.edges))
            self.counting_tags.append(_CountingTag(start, self._end_of_tag(start), inner_edges))

    def _end_of_tag(self, start: int) -> int:
        tag = _TAG.match(self.xml, start)
        assert tag is not None
        return tag.end()


keep_old_names(__name__, xml_with="keep_xml_edges")
