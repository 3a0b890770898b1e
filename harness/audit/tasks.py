"""Judge one task, of fixed cases, of a ladder or of a search, into a record for each case."""

from __future__ import annotations

import itertools
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from harness.audit.exchange import Event
from harness.audit.ladders import Climber, climb_ladder
from harness.audit.patience import Patience
from harness.audit.tally import Tally
from harness.audit.trials import Trials
from harness.checks.claims import algorithm_named
from harness.examiner import Examiner
from harness.explore.climbing import Attempt
from harness.explore.search import RANDOM_SHARE, random_graphs, search_batch
from harness.graphs.raw import RawGraph
from harness.graphs.stream import Stream
from harness.oracles.executor import Oracle
from harness.oracles.truth import Truth
from harness.plan.assumptions import assuming
from harness.plan.batches import SearchTask
from harness.plan.cases import Case, Task, variants_of
from harness.plan.rungs import PLACEMENTS, LadderTask, hosts_for_a_find
from harness.records import Params, Record


def records_of(task: Task, trials: Trials) -> Iterator[Record]:
    """The record of each case, as soon as it is known."""
    if isinstance(task, LadderTask):
        return climb_ladder(task, trials)
    return _search(task, trials) if isinstance(task, SearchTask) else _run_fixed(task, trials)


def judge_task(
    task: Task,
    examiner: Examiner,
    oracle: Oracle,
    spent: Counter[str],
    emit: Callable[[Event], object],
) -> Iterator[Record]:
    """The same for a task on its own. ``spent`` is the patience used so far."""
    trials = Trials(examiner, oracle, emit)
    trials.patience = Patience(spent)
    return records_of(task, trials)


def _run_fixed(task: Task, trials: Trials) -> Iterator[Record]:
    graphs = task.graphs()
    truth_of = cache(lambda index, host: trials.truth_of(graphs[index], host, task.assumptions))
    for case in task.cases:
        tally = trials.begin(task, case, graphs)
        for index in range(len(graphs)):
            if not tally.is_closed:
                trials.run(tally, task, case, partial(truth_of, index, case.host), index)
        yield trials.end(tally)


def _search(task: SearchTask, trials: Trials) -> Iterator[Record]:
    within, deadline = assuming(task.assumptions), time.monotonic() + (task.seconds or math.inf)
    tallies: dict[str, Tally] = {}

    def attempt(case: Case, given: Truth | RawGraph, params: Params, seed: int) -> Attempt | None:
        tally, graph = tallies[case.name], given.graph if isinstance(given, Truth) else given
        if time.monotonic() > deadline or tally.is_closed:
            return None
        one = replace(case, params=params, seed=seed, seeds=1)
        runs = trials.run(
            tally, task, one, lambda: given if isinstance(given, Truth) else trials.truth_of(given)
        )
        return Attempt.of(runs[0], graph, task.recipe.family) if runs else None

    for turn in itertools.count() if task.seconds else range(1):
        name = (task.recipe.seed, task.recipe.name, turn)
        count = math.ceil(RANDOM_SHARE * max(case.seeds for case in task.cases))
        truths = [
            trials.truth_of(g)
            for g in itertools.islice(random_graphs(Stream(*name), within), count)
        ]
        for case in task.cases:
            tallies.setdefault(case.name, trials.begin(task, case, []))
            algorithm = algorithm_named(case.algorithm, case.candidate)
            variants = [params | case.params for params in variants_of(algorithm)]
            own = truths[: math.ceil(RANDOM_SHARE * case.seeds)]
            stream = Stream(*name, case.algorithm if not case.candidate else "candidate")
            tightest = search_batch(
                partial(attempt, case),
                own,
                case.seeds,
                variants,
                within,
                stream,
                randomized=algorithm.randomized,
            )
            _place_in_hosts(tightest, task, case, tallies[case.name], trials, stream)
        if time.monotonic() > deadline or all(
            t.has_failed or t.is_closed for t in tallies.values()
        ):
            break
    yield from map(trials.end, tallies.values())


def _place_in_hosts(
    finds: list[Attempt], task: SearchTask, case: Case, tally: Tally, trials: Trials, stream: Stream
) -> None:
    """A short ladder, with one more of the finds on each rung."""
    climber, within = Climber(task, trials), assuming(task.assumptions)
    for count, (rung, host) in enumerate(hosts_for_a_find(task.top, within, stream)):
        step = replace(case, host=host, rung=rung, seeds=1)
        if climber.obstacle(step):
            return
        for find in finds[: max(1, count)]:
            placed = {} if "through" in find.params else stream.choice(PLACEMENTS)
            one = replace(step, params=find.params | placed, seed=find.seed)
            truth = trials.truth_of(find.graph, host, task.assumptions)
            if not tally.is_closed and within.admits(truth.graph):
                climber.note(step, trials.run(tally, task, one, partial(lambda t: t, truth)))
