"""The state of an audit, built up from its events (event sourcing).

An event is something that a worker has found: the record of a test case, the files and lines that
the audited code used, or the result of a follow-up task such as shrinking a failure. The schedule
reads the history to decide what is left to do, and the results are computed from it.

Adding an event twice changes nothing. So it does not matter whether the events come from the
workers or from the journal of an interrupted audit, or whether a cluster ran some task a second
time.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

from harness.isolation.statements import Lines, add_lines
from harness.records import Record
from harness.storage.events import Finished, Observed, Rerun, Side, StoredEvent

AnyFinished = TypeVar("AnyFinished", bound=Finished)


class History:
    """The records of the cases, what was observed of the code, and the finished follow-up tasks.

    Records are filed by side and round. The "new" side is the audited code, and the "old" side is
    the commit that ``--against`` compares it with. Round 0 holds a case's first record, and each
    later round repeats some cases with more seeds.
    """

    def __init__(self, events: Iterable[StoredEvent] = ()) -> None:
        self._records: dict[tuple[int, Side], dict[str, Record]] = defaultdict(dict)
        self._finished: dict[str, Finished] = {}
        #: By side, the files that the code has imported, with their digests.
        self.files: dict[Side, dict[str, str]] = {"new": {}, "old": {}}
        #: By file of the audited code, the lines that ran, and those that did in a passing run.
        self.lines: Lines = {}
        self.passing_lines: Lines = {}
        #: The cases whose lines coverage.py has reported.
        self.watched: set[str] = set()
        #: Sentences for the verdict, each telling where the audit had to use a weaker method.
        self.fallbacks: set[str] = set()
        for event in events:
            self.add(event)

    def add(self, event: StoredEvent) -> None:
        if isinstance(event, Record):
            _file_record(event, self._records[0, "new"])
        elif isinstance(event, Rerun):
            _file_record(event.record, self._records[event.round, event.side])
        elif isinstance(event, Finished):
            self._finished.setdefault(event.task, event)
        else:
            self._observe(event)

    def of_round(self, side: Side, round: int) -> Mapping[str, Record]:
        """Return the records that one round has made on a side, by case."""
        return self._records[round, side]

    def records(self, side: Side = "new", before_round: float = math.inf) -> dict[str, Record]:
        """Return the latest record of each case on a side."""
        latest: dict[str, Record] = {}
        for round, round_side in sorted(self._records):
            if round_side == side and round < before_round:
                latest |= self._records[round, side]
        return latest

    def has_finished(self, task: str) -> bool:
        return task in self._finished

    def result_of(self, task: str, kind: type[AnyFinished]) -> AnyFinished | None:
        """Return what the follow-up task with this id found, if it has ended."""
        finished = self._finished.get(task)
        return finished if isinstance(finished, kind) else None

    def _observe(self, observed: Observed) -> None:
        self.files[observed.side] |= observed.files
        if observed.side == "new":
            add_lines(self.lines, observed.lines)
            add_lines(self.passing_lines, observed.passing_lines)
            self.watched.update(observed.watched)
            self.fallbacks.update(observed.fallbacks)


def _file_record(record: Record, records: dict[str, Record]) -> None:
    """File a record under its case, unless the case has failed before: a failure always stands."""
    earlier = records.get(record.case)
    if earlier is None or earlier.status != "failed":
        records[record.case] = record
