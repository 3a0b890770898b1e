"""Give the harness its own copy of the tools that keep renamed and moved names working.

The tools are written once, in ``roundtrip_algos/deprecation.py``. That file is executed here by its
path, as the body of this module, because importing it would load the algorithm library. ``import
harness`` must not do that. Also, under ``--against`` a child process imports the library of an
older commit, which may lack the file.
"""

import importlib.machinery
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from roundtrip_algos.deprecation import *  # noqa: F403
else:
    _source = str(Path(__file__).parents[1] / "roundtrip_algos" / "deprecation.py")
    importlib.machinery.SourceFileLoader(__name__, _source).exec_module(sys.modules[__name__])
