"""Graphs from files and from other libraries, graphs to files, and answers made elsewhere."""

from roundtrip_algos.deprecation import keep_old_names
from roundtrip_algos.io.adoption import Adopted, adopt
from roundtrip_algos.io.answers.readers import (
    AnswerFile,
    CoverAnswer,
    CycleAnswer,
    read_cover,
    read_cycle,
    read_spanner,
)
from roundtrip_algos.io.errors import InputError, InputWarning, NotAGraph, NotInGraph
from roundtrip_algos.io.formats.dimacs import dimacs_text
from roundtrip_algos.io.keeping.copies import can_keep_data, check_kept_output, write_kept
from roundtrip_algos.io.reading import FORMATS, LoadedGraph, load_graph, read_graph
from roundtrip_algos.io.text.quoting import format_labels
from roundtrip_algos.io.writing import WRITE_FORMATS, check_output, write_graph

__all__ = [
    "FORMATS",
    "WRITE_FORMATS",
    "Adopted",
    "AnswerFile",
    "CoverAnswer",
    "CycleAnswer",
    "InputError",
    "InputWarning",
    "LoadedGraph",
    "NotAGraph",
    "NotInGraph",
    "adopt",
    "can_keep_data",
    "check_kept_output",
    "check_output",
    "dimacs_text",
    "format_labels",
    "load_graph",
    "read_cover",
    "read_cycle",
    "read_graph",
    "read_spanner",
    "write_graph",
    "write_kept",
]


keep_old_names(__name__)
