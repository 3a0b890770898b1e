"""The dispatcher and the history, without any process."""

from dataclasses import dataclass, replace

from harness.audit.dispatcher import dispatch
from harness.audit.history import History
from harness.storage.events import Observed, Rerun, Shrunk, Timed
from harness.storage.journal import Journal
from tests.harness.synthetic import failed, failure, record


@dataclass
class Job:
    name: str
    runs_alone: bool = False


class OneEndsAtATime:
    capacity = 3

    def __init__(self):
        self.jobs, self.together = [], []

    @property
    def running(self):
        return len(self.jobs)

    def start(self, task, setup, faults):
        self.jobs.append(task.name)

    def events(self):
        self.together.append("".join(self.jobs))
        yield self.jobs.pop(0)

    def abandon(self):
        self.jobs.clear()


def test_a_timing_shares_the_pool_with_no_other_task():
    pool, jobs = OneEndsAtATime(), [Job(name, name.isupper()) for name in "abcdXYef"]
    assert "".join(dispatch(jobs, None, pool)) == "abcdXYef"
    assert pool.together == ["abc", "bcd", "cd", "d", "X", "Y", "ef", "f"]


def test_a_second_run_of_a_case_cannot_undo_its_failure():
    for events in ([failed(), record()], [record(), failed()]):
        assert [one.status for one in History(events).records().values()] == ["failed"]


def test_a_later_round_replaces_a_record_on_its_own_side_only():
    wider = replace(record(), runs=16)
    history = History([record(), Rerun("old", 0, record()), Rerun("new", 1, wider)])
    assert list(history.records("new").values()) == [wider]
    assert history.records("new", before_round=1) == history.records("old") != history.records()


def test_the_journal_follows_the_copies_of_the_code_to_a_new_scratch_folder(tmp_path):
    events = [record(), Observed(lines={"/tmp/first/tree/a.py": [3]}), Shrunk("it", [failure()])]
    Journal(tmp_path, "plan", "source", "", "/tmp/first").start(events)
    events[1] = Observed(lines={"/tmp/second/tree/a.py": [3]})
    assert Journal(tmp_path, "plan", "source", "", "/tmp/second").events() == events


def test_what_was_found_against_one_commit_does_not_count_against_another(tmp_path):
    events = [record(), Rerun("old", 0, record()), Timed("timing", [])]
    Journal(tmp_path, "plan", "source", "", base="abc").start(events)
    assert Journal(tmp_path, "plan", "source", "", base="abc").events() == events
    assert Journal(tmp_path, "plan", "source", "", base="def").events() == events[:1]


def test_the_files_in_the_header_of_an_earlier_journal_are_kept(tmp_path):
    header = '{"version": 5, "plan": "p", "source": "s", "command": "", "files": {"a.py": "12"}}'
    (tmp_path / "journal.jsonl").write_text(header + "\n")
    assert Journal(tmp_path, "p", "s", "").events() == [Observed(files={"a.py": "12"})]
