"""All that decides a kernel's machine code, other than its source and its argument types."""

from __future__ import annotations

import os
import re
import sys

import llvmlite
import numba
import numpy as np

# Every setting counts unless it is listed here, so one that numba adds later costs at worst a
# compile. These concern threads, the GPU, where files lie, and the look of messages.
_HARMLESS = re.compile(
    r"(NUMBA_)?((DEFAULT_)?NUM_THREADS|THREADING_LAYER\w*|\w*CUDA\w*|CACHE_DIR|GDB_BINARY"
    r"|DISABLE_JIT|COLOR_SCHEME|DISABLE_ERROR_MESSAGE_HIGHLIGHTING|DISABLE_PERFORMANCE_WARNINGS)"
)


def compiler_settings() -> str:
    """Return the libraries' versions and numba's settings, as a compile now would find them.

    With its source and its argument types, these decide a kernel's machine code.
    """
    numba.config.reload_config()
    settings = {name: value for name, value in vars(numba.config).items() if name.isupper()}
    # numba reads a few variables without passing them through its config.
    settings |= {name: value for name, value in os.environ.items() if name.startswith("NUMBA_")}
    versions = [library.__version__ for library in (numba, llvmlite, np)]
    deciding = sorted(item for item in settings.items() if not _HARMLESS.fullmatch(item[0]))
    return repr((sys.implementation.cache_tag, versions, deciding))
