"""From a command's options to the library's."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

from harness.api.arguments import AuditOptions, CandidateOptions
from harness.cli.options import Given, reading_choices

# The flags whose values click keeps under another name.
_RENAMED = {"algorithms": "algorithm", "families": "family", "candidate_name": "name"}
_OF_A_CANDIDATE = {field.name for field in fields(CandidateOptions)}
_OF_THE_COMMAND = {"files", "config", "no_config", "verbose"}


def audit_keywords(given: Given) -> dict[str, Any]:
    """Those of ``run_audit``. What describes a candidate goes into each of ``candidates``."""
    apart = (_OF_THE_COMMAND | _OF_A_CANDIDATE) - {"assume"}
    keywords = {name: value for name, value in _renamed(given).items() if name not in apart}
    return keywords | {"candidates": candidates_in(given)}


def candidates_in(given: Given) -> tuple[CandidateOptions, ...]:
    """Those that a file of settings lists, or else the one that the options describe."""
    each = (_renamed(given | one) for one in given.get("candidates") or [{}])
    return tuple(
        CandidateOptions(**{n: one[n] for n in _OF_A_CANDIDATE if n in one}) for one in each
    )


def options_in(given: Given) -> AuditOptions:
    """For a command that has only some of the audit's options."""
    known = {field.name for field in fields(AuditOptions)} - {"candidates", "algorithm"}
    return AuditOptions(
        **{name: value for name, value in _renamed(given).items() if name in known},
        algorithm=tuple(given.get("algorithms", ())),
        graphs=tuple(given.get("files") or ()),
        reading={} if given.get("files") is None else reading_choices(given),
        candidates=candidates_in(given),
    )


def _renamed(given: Given) -> Given:
    return {_RENAMED.get(name, name): value for name, value in given.items()}
