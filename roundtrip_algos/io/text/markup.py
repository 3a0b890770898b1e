"""A streaming (SAX-style) XML parser that the GraphML and GEXF readers build on.

It drives expat directly. So no tree of a large document is held in memory, every fault has a line
number, and values arrive as text. Entity declarations are refused, which rules out "billion laughs"
expansion.
"""

from __future__ import annotations

from xml.parsers import expat

from roundtrip_algos.io.errors import InputError
from roundtrip_algos.io.text.lines import blocks


class XmlReader:
    """A base class for XML readers. Subclasses override ``start``, ``end`` and ``characters``."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = lambda name, attributes: self.start(
            name.rpartition(":")[2], attributes
        )
        self.parser.EndElementHandler = lambda name: self.end()
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self._refuse_entity
        self._skipped_lines = 0

    @property
    def line(self) -> int:
        """The line of the file that is being parsed."""
        return self.parser.CurrentLineNumber + self._skipped_lines

    def feed(self, text: str) -> None:
        """Parse a whole document, and raise ``InputError`` if it is malformed."""
        # XML forbids blanks before its declaration, but editors leave them.
        body = text.lstrip()
        self._skipped_lines = text.count("\n", 0, len(text) - len(body))
        try:
            for block in blocks(body):
                self.parser.Parse(block + "\n")
            self.parser.Parse("", True)
        except expat.ExpatError as error:
            raise InputError(
                f"the XML is malformed or truncated ({expat.ErrorString(error.code)})",
                error.lineno + self._skipped_lines,
            ) from None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Handle an opening tag, whose name comes without its namespace prefix."""
        raise NotImplementedError

    def end(self) -> None:
        """Handle the end of the innermost open element."""
        raise NotImplementedError

    def characters(self, text: str) -> None:
        """Handle a piece of the text inside the innermost open element."""

    def _refuse_entity(self, *_: object) -> None:
        raise InputError("it declares XML entities, which no graph format uses; expand them")
