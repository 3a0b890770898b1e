"""The user's options for reading a graph file, such as ``--weight`` and ``--delimiter``.

The readers guess whatever a file leaves open, and each option here overrides one such guess. The
options are validated once, and passed to every format's reader as one ``ReadOptions``.
"""

from __future__ import annotations

from dataclasses import dataclass

from roundtrip_algos.io.errors import InputError, shown

#: A column or an attribute, by name or by number from 1, or None to let the reader choose.
Column = str | int | None

#: As a delimiter, this stands for any run of blanks.
SPACE = " "
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACE, "pipe": "|"}
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass
class ReadOptions:
    """The reading options of ``load_graph``, which documents them. None means "guess".

    A delimiter or a decimal mark that is given by name, such as "comma", becomes its character.
    """

    weight: Column = None
    source: Column = None
    target: Column = None
    unweighted: bool = False
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    round_weights: bool = False
    sheet: str | None = None
    # The user does not set this. It names the last column, if that is a stored pandas index.
    index: str | None = None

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
