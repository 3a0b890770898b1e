"""The tools that keep old names working, which are those of ``roundtrip_algos/deprecation.py``.

That file is run here, by its path, and not imported. Under ``--against`` a sandbox imports the
library of an older commit, which may lack it, and ``import harness`` must not load the library.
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
