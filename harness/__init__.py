"""Verify algorithms for directed girth, roundtrip spanners and roundtrip covers.

An *audit* runs an algorithm on many graphs, checks each answer with distances from an independent
library, and shrinks each failure to a small graph. ``run_audit`` starts one from Python, as
``roundtrip audit`` does from a shell. docs/api.md lists the public names.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from harness.deprecation import keep_old_names

if TYPE_CHECKING:
    from harness.api.options import CandidateOptions
    from harness.api.progress import AuditProgress
    from harness.api.result import AuditFailure, AuditResult
    from harness.api.steps import run_audit
    from harness.errors import UsageError

    __version__: str

__all__ = [
    "AuditFailure",
    "AuditProgress",
    "AuditResult",
    "CandidateOptions",
    "UsageError",
    "run_audit",
]

# Each public name is imported from its module on first use, since every worker process imports this
# package and needs none of them.
_MODULE_OF = {
    "AuditFailure": "api.result",
    "AuditProgress": "api.progress",
    "AuditResult": "api.result",
    "CandidateOptions": "api.options",
    "UsageError": "errors",
    "run_audit": "api.steps",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("roundtrip_algos").__version__
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, "__version__"})


keep_old_names(__name__)  # The names that this module has lost are listed in `released`.
