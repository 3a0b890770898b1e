"""Cut edges out of GraphML or GEXF, leaving every other character."""

from __future__ import annotations

import re

from roundtrip_algos.graph import Flags
from roundtrip_algos.io.text.markup import XmlReader

_TAG = re.compile(rb"""<(?:[^"'>]|"[^"]*"|'[^']*')*+>""")
_COUNT = re.compile(rb"""(\s(?:count|parse\.edges)\s*=\s*["'])\d+""")
_FOREIGN = {"data", "default"}  # GraphML lets any XML stand in these


def xml_with(text: str, kept: Flags) -> str:
    """Return the XML with only the kept edges.

    ``text`` is the file as it was saved, and ``kept`` has a flag for each ``<edge>``.
    """
    _, lead, body = re.split(r"^([\s\ufeff]*)", text, maxsplit=1)
    body = body.replace("\ufeff", "")  # as reading does
    finder = _EdgeFinder(body.encode())
    finder.parser.Parse(body.removesuffix("\x1a"), True)
    xml, edits = finder.xml, []
    for (start, stop), is_kept in zip(finder.edges, kept, strict=True):
        if not is_kept:
            while xml[start - 1] in b" \t\r\n":
                start -= 1
            edits.append((start, stop, b""))
    for start, stop, first, last in finder.counted:
        count = rb"\g<1>%d" % kept[first:last].sum()
        edits.append((start, stop, _COUNT.sub(count, xml[start:stop])))
    pieces: list[bytes] = []
    at = 0
    for start, stop, replacement in sorted(edits):
        if start >= at:  # an edge may hold a graph, which has gone with it
            pieces += xml[at:start], replacement
            at = stop
    return lead + b"".join([*pieces, xml[at:]]).decode()


class _EdgeFinder(XmlReader):
    def __init__(self, xml: bytes) -> None:
        super().__init__()
        self.xml = xml
        self.edges: list[tuple[int, int]] = []  # each edge's range of bytes
        # The bytes of each tag that may count edges, and which edges are inside it.
        self.counted: list[tuple[int, int, int, int]] = []
        self._open: list[tuple[str, int, int]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._open and self._open[-1][0] in _FOREIGN:
            tag = "data"
        self._open.append((tag, self.parser.CurrentByteIndex, len(self.edges)))

    def end(self) -> None:
        tag, start, first = self._open.pop()
        if tag == "edge":
            stop = self._end_of_tag(start)
            is_empty = self.xml.endswith(b"/>", start, stop)
            self.edges.append(
                (start, stop if is_empty else self._end_of_tag(self.parser.CurrentByteIndex))
            )
        elif tag in ("edges", "graph"):
            self.counted.append((start, self._end_of_tag(start), first, len(self.edges)))

    def _end_of_tag(self, start: int) -> int:
        tag = _TAG.match(self.xml, start)
        assert tag is not None
        return tag.end()
