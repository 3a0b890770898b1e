"""Hand tasks to judges on this machine, and pass on their events as they come."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import replace
from multiprocessing.connection import wait

from harness.audit.judge import Judge
from harness.audit.messages import Activity, Event, Setup
from harness.plan.cases import Task
from harness.records import Record
from harness.runner.budgets import FaultBudget


def run_locally(tasks: Sequence[Task], setup: Setup, jobs: int) -> Generator[Event, None, None]:
    waiting: Iterator[Task] = iter(tasks)
    faults = FaultBudget()
    judges = [Judge(setup) for _ in range(min(jobs, len(tasks)))]
    try:
        busy = list(judges)
        for place, (judge, task) in enumerate(zip(judges, waiting, strict=False)):
            judge.assign(_begun_at(task, place / len(judges)), faults)
        while busy:
            ready = wait([judge.fileno() for judge in busy], timeout=1)
            yield from filter(None, (judge.overdue() for judge in busy))
            if not ready:
                yield Activity()  # so that the progress shows that time passes
            for judge in [judge for judge in busy if judge.fileno() in ready]:
                event = judge.receive()
                if isinstance(event, Record):
                    faults.charge(event)
                if event is not None:
                    yield event
                elif following := next(waiting, None):
                    judge.assign(following, faults)
                else:
                    busy.remove(judge)
    finally:
        for judge in judges:
            judge.close()


def _begun_at(task: Task, share: float) -> Task:
    """Rotate a task's cases, so that the judges compile different algorithms side by side."""
    first = int(share * len(task.cases)) if task.stage == "fixed" else 0
    return replace(task, cases=task.cases[first:] + task.cases[:first])
