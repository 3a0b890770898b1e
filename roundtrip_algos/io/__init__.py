"""Input and output: get graphs into the algorithms, and results back out.

``load_graph`` and ``read_graph`` read a file in any of about twenty formats, which they detect.
``adopt`` converts the graph of another library, a DataFrame or a list of edges. ``write_graph``
writes a graph, and ``write_kept`` a copy of the input file with only some of its edges.
``read_spanner``, ``read_cycle`` and ``read_cover`` read answers that other programs wrote, so that
they can be checked.

A misread file would give a plausible but wrong answer. So input that is ambiguous is refused, or
read with a warning, and the message names the option that settles it.
"""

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


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
