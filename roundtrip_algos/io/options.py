"""The choices that settle what a file leaves ambiguous."""

from __future__ import annotations

from dataclasses import dataclass

from roundtrip_algos.io.errors import InputError, shown

Column = str | int | None

SPACE = " "
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACE, "pipe": "|"}
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass
class ReadOptions:
    """The keywords of ``load_graph``, checked, with marks given by name turned to characters."""

    weight: Column = None
    source: Column = None
    target: Column = None
    unweighted: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    round_weights: bool = False
    sheet: str | None = None
    index: str | None = None  # no keyword: the last column's name, if the file says it has ids

    def __post_init__(self) -> None:
        if self.unweighted and self.weight is not None:
            raise InputError("--weight and --unweighted contradict each other; give one")
        if self.delimiter is not None:
            self.delimiter = {**DELIMITERS, "\\t": "\t"}.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
                raise InputError(
                    f"--delimiter takes one character or one of {', '.join(DELIMITERS)}, "
                    f"not {shown(self.delimiter)}"
                )
        if self.decimal is not None:
            if self.decimal not in _DECIMAL_MARKS:
                raise InputError(f"--decimal takes point or comma, not {shown(self.decimal)}")
            self.decimal = _DECIMAL_MARKS[self.decimal]

    def refuse_endpoint_columns(self, format: str) -> None:
        """Refuse ``--source`` and ``--target`` for a format that fixes where an edge's ends are."""
        if self.source is not None or self.target is not None:
            raise InputError(f"{format} fixes the ends of each edge; drop --source and --target")
