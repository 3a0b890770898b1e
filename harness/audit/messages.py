"""What passes between an audit and its judges."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from harness.deprecation import dropped_field
from harness.isolation.limits import Limits
from harness.isolation.sources import candidate_files, digest_files
from harness.records import Candidate, Failure, Record
from harness.storage.events import Finished
from roundtrip_algos.jit.fingerprint import source_digest


@dataclass(frozen=True)
class Setup:
    """What all the judges of an audit share. ``source`` is the digest of the code to audit.

    Failures are given files below ``out``, which the audit's own process writes.
    """

    limits: Limits
    source: str
    candidate: Candidate | None = None
    oracle: str = "igraph"
    graph_tool_python: str | None = None
    other_candidates: tuple[Candidate, ...] = ()
    verdict_only: bool = False
    out: Path | None = None

    @property
    def candidates(self) -> list[Candidate]:
        return [self.candidate, *self.other_candidates] if self.candidate else []


@dropped_field("rows", position=1, use="harness.audit.messages.Activity.share")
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
    watched: tuple[str, ...] = ()  # ``lines`` completes what coverage.py saw of these cases.
    fallbacks: tuple[str, ...] = ()
    doing: str = ""  # A follow-up task is busy with this.
    to_write: Failure | None = None

    @property
    def is_evidence(self) -> bool:
        """Whether it tells more than how far the work is."""
        return bool(self.files or self.lines or self.watched or self.fallbacks)


Event = Record | Activity | Finished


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
