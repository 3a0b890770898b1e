"""Keep a journal of a running audit, so that ``--resume`` can continue it after an interruption.

The journal is an append-only log in JSON Lines. Its first line is a header, and each further line
is one event, such as the result of a test case, written as soon as it happens. So a killed audit
loses only the work in progress. The header identifies the plan and the audited code, and resuming
is refused if either has changed, since the old results would no longer hold.
"""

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
    """The journal file in an audit's ``folder``. Without a folder, nothing is kept.

    ``plan`` is a digest of the cases and limits, and ``source`` one of the audited code.
    ``command`` is the command line, which is shown to a user who resumes with other options. Events
    may name files in the temporary folder ``scratch``, which is another folder after resuming.
    ``base`` is the older commit that ``--against`` compares with.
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
        self.path = folder / JOURNAL_NAME if folder else None
        self._plan = plan
        self._source = source
        self._command = command
        self._scratch = scratch
        self._base = base

    def events(self) -> list[StoredEvent]:
        """Return the events of an interrupted audit, without a last line that is half written.

        Raises ``UsageError`` if the journal is damaged, or belongs to another plan or other code.
        """
        if not self.path or not self.path.exists():
            return []
        try:
            first, *lines, _unfinished_line = self.path.read_text(encoding="utf-8").split("\n")
            header = json.loads(first)
            is_newer = header["version"] > JOURNAL_VERSION
            events = [] if is_newer else self._decode_events(header, lines)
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
            write_text(self.path, json.dumps(header) + "\n" + "".join(map(_encode_event, records)))

    def append(self, record: StoredEvent) -> None:
        if self.path:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write(_encode_event(record))

    def finish(self) -> None:
        """Delete the journal, which a complete audit no longer needs."""
        if self.path:
            self.path.unlink(missing_ok=True)

    def _decode_events(self, header: dict[str, Any], lines: list[str]) -> list[StoredEvent]:
        """Parse the events, and adapt them to the scratch folder and base of this audit."""
        if header.get("scratch") and self._scratch:
            # The paths are replaced as they appear within JSON strings: escaped, without quotes.
            old_scratch = json.dumps(header["scratch"])[1:-1]
            new_scratch = json.dumps(self._scratch)[1:-1]
            lines = [line.replace(old_scratch, new_scratch) for line in lines]
        events = [_decode_event(json.loads(line)) for line in lines]
        if header.get("base", "") != self._base:
            # Any other event may depend on the older commit, and must be worked out again.
            events = list(filter(_is_of_the_audited_code, events))
        if header.get("files"):  # Versions 2 to 5 kept the imported files in the header.
            events.insert(0, Observed(files=from_data(dict[str, str], header["files"])))
        return events

    files = RetiredMember("auditing", use="harness.audit.history.History.files")
    note_files = RetiredMember("auditing", use="harness.storage.journal.Journal.append")
    recover = RetiredMember("auditing", use="harness.storage.journal.Journal.events")


def _is_of_the_audited_code(event: StoredEvent) -> bool:
    return isinstance(event, Record) or (isinstance(event, Observed) and event.side == "new")


def _encode_event(event: StoredEvent) -> str:
    """Return an event's line. It names the event's class, unless that is ``Record``."""
    class_tag = {} if isinstance(event, Record) else {"event": type(event).__name__}
    return json.dumps(class_tag | to_data(event)) + "\n"


def _decode_event(data: dict[str, Any]) -> StoredEvent:
    cls = EVENT_CLASSES[data.pop("event")] if "event" in data else Record
    return from_data(cls, data)
