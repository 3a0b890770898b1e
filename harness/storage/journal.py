"""The journal: each record on a line of its own as it finishes, so that a kill loses nothing."""

from __future__ import annotations

import json
from pathlib import Path

from harness.errors import UsageError
from harness.records import Record
from harness.storage import from_data, to_data
from roundtrip_algos.io.atomic import write_text

JOURNAL_VERSION = 5


class Journal:
    """An audit's journal. Its header digests the cases and limits (``plan``) and code (``source``).

    ``files`` holds the digest of each file that the code under audit turned out to import. Without
    a ``folder``, the journal keeps only those.
    """

    def __init__(self, folder: Path | None, plan: str, source: str, command: str) -> None:
        self.path = folder and folder / "journal.jsonl"
        self.files: dict[str, str] = {}
        audit = {"plan": plan, "source": source, "command": command}
        self._header = {"version": JOURNAL_VERSION, **audit}

    def recover(self) -> list[Record]:
        """Return the records that an interrupted run finished, less a last line torn by a kill."""
        if not self.path or not self.path.exists():
            return []
        try:
            first, *lines, _torn = self.path.read_bytes().split(b"\n")
            header = json.loads(first)
            newer = header["version"] > JOURNAL_VERSION
            records = [] if newer else [from_data(Record, json.loads(line)) for line in lines]
            self.files = {} if newer else from_data(dict[str, str], header.get("files", {}))
            plan, source, command = header["plan"], header["source"], header["command"]
        except (ValueError, KeyError, TypeError):
            raise UsageError(f"{self.path} is damaged; run the audit without --resume") from None
        if newer:
            raise UsageError(f"{self.path} was written by a newer release; upgrade to resume it")
        if source != self._header["source"]:
            raise UsageError("cannot resume: the code under audit has changed since; start again")
        if plan != self._header["plan"]:
            raise UsageError(
                f"cannot resume with other graphs or options; the audit was: {command}"
            )
        return records

    def start(self, records: list[Record]) -> None:
        self._rewrite("".join(map(_line, records)))

    def append(self, record: Record) -> None:
        if self.path:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write(_line(record))

    def note_files(self, files: dict[str, str]) -> None:
        if files.keys() - self.files.keys():
            self.files = files | self.files
            if self.path:
                self._rewrite(self.path.read_text(encoding="utf-8").partition("\n")[2])

    def finish(self) -> None:
        if self.path:
            self.path.unlink(missing_ok=True)

    def _rewrite(self, lines: str) -> None:
        if self.path:
            write_text(self.path, json.dumps(self._header | {"files": self.files}) + "\n" + lines)


def _line(record: Record) -> str:
    return json.dumps(to_data(record)) + "\n"
