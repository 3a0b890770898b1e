"""The journal: each event on a line of its own as it happens, so that a kill loses nothing."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from harness.deprecation import RetiredMember
from harness.errors import UsageError
from harness.records import Record
from harness.storage import from_data, to_data
from harness.storage.events import EVENT_CLASSES, Observed, StoredEvent
from roundtrip_algos.io.atomic import write_text

JOURNAL_NAME = "journal.jsonl"
JOURNAL_VERSION = 6


class Journal:
    """An audit's journal. Its header digests the cases and limits (``plan``) and code (``source``).

    Events may name files in the audit's ``scratch`` folder, which a resumed audit makes anew in
    another place. Some rest on the commit ``base`` of ``--against``.
    Without a ``folder``, nothing is kept.
    """

    def __init__(
        self,
        folder: Path | None,
        plan: str,
        source: str,
        command: str,
        scratch: str = "",
        base: str = "",
    ) -> None:
        self.path = folder and folder / JOURNAL_NAME
        self._plan, self._source, self._command = plan, source, command
        self._scratch, self._base = scratch, base

    def events(self) -> list[StoredEvent]:
        """Return the events of an interrupted audit, less a last line that the kill tore."""
        if not self.path or not self.path.exists():
            return []
        try:
            first, *lines, _torn = self.path.read_text(encoding="utf-8").split("\n")
            header = json.loads(first)
            is_newer = header["version"] > JOURNAL_VERSION
            events = [] if is_newer else self._decoded(header, lines)
            plan, source, command = header["plan"], header["source"], header["command"]
        except (ValueError, KeyError, TypeError):
            raise UsageError(f"{self.path} is damaged; run the audit without --resume") from None
        if is_newer:
            raise UsageError(f"{self.path} was written by a newer release; upgrade to resume it")
        if source != self._source:
            raise UsageError("cannot resume: the code under audit has changed since; start again")
        if plan != self._plan:
            raise UsageError(
                f"cannot resume with other graphs or options; the audit was: {command}"
            )
        return events

    def start(self, records: Iterable[StoredEvent]) -> None:
        """Begin the file anew, with the events that are carried over."""
        header = {
            "version": JOURNAL_VERSION,
            "plan": self._plan,
            "source": self._source,
            "command": self._command,
            "scratch": self._scratch,
            "base": self._base,
        }
        if self.path:
            write_text(self.path, json.dumps(header) + "\n" + "".join(map(_line, records)))

    def append(self, record: StoredEvent) -> None:
        if self.path:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write(_line(record))

    def finish(self) -> None:
        if self.path:
            self.path.unlink(missing_ok=True)

    def _decoded(self, header: dict[str, Any], lines: list[str]) -> list[StoredEvent]:
        if header.get("scratch") and self._scratch:
            then, now = (json.dumps(path)[1:-1] for path in (header["scratch"], self._scratch))
            lines = [line.replace(then, now) for line in lines]
        events = [_event(json.loads(line)) for line in lines]
        if header.get("base", "") != self._base:
            events = list(filter(_is_of_the_audited_code, events))
        if header.get("files"):  # Versions 2 to 5 kept the imported files in the header.
            events.insert(0, Observed(files=from_data(dict[str, str], header["files"])))
        return events

    files = RetiredMember("auditing", use="harness.audit.history.History.files")
    note_files = RetiredMember("auditing", use="harness.storage.journal.Journal.append")
    recover = RetiredMember("auditing", use="harness.storage.journal.Journal.events")


def _is_of_the_audited_code(event: StoredEvent) -> bool:
    return isinstance(event, Record) or (isinstance(event, Observed) and event.side == "new")


def _line(event: StoredEvent) -> str:
    named = {} if isinstance(event, Record) else {"event": type(event).__name__}
    return json.dumps(named | to_data(event)) + "\n"


def _event(data: dict[str, Any]) -> StoredEvent:
    cls = EVENT_CLASSES[data.pop("event")] if "event" in data else Record
    return from_data(cls, data)
