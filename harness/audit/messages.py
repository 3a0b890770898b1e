"""What passes between an audit and its judges."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field

from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, digest_files
from harness.records import Candidate, Record
from roundtrip_algos.jit.fingerprint import source_digest


@dataclass(frozen=True)
class Setup:
    """What all the judges of an audit share. ``source`` is the digest of the code to audit."""

    limits: Limits
    source: str
    candidate: Candidate | None = None
    oracle: str = "igraph"
    graph_tool_python: str | None = None
    other_candidates: tuple[Candidate, ...] = ()
    verdict_only: bool = False

    @property
    def candidates(self) -> list[Candidate]:
        return [self.candidate, *self.other_candidates] if self.candidate else []


@dataclass(frozen=True)
class Activity:
    """A judge's news other than a record. Each event sets the fields of one kind."""

    compiling: bool = False
    files: dict[str, str] = field(default_factory=dict)  # The code imported these, with digests.
    begun: str = ""  # This case has begun.
    slow: str = ""  # This case has taken long so far.
    notice: str = ""
    case: str = ""
    share: float = 0.0  # So much of the check of ``case`` is done.
    lines: dict[str, set[int]] = field(default_factory=dict)  # These lines have run, by file.
    passing_lines: dict[str, set[int]] = field(default_factory=dict)  # These ran in a passing run.


Event = Record | Activity


def audited_source(candidate: Candidate | None = None, *others: Candidate) -> str:
    """Digest the algorithms' source as it is now, and the candidates' files."""
    own = (
        hashlib.sha256(one.pickled.encode()).hexdigest()[:16]
        if one.pickled
        else digest_files(candidate_files(one))
        for one in (candidate, *others)
        if one
    )
    return "+".join([source_digest(), *own])
