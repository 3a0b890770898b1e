"""Decide which slack mutants are wrong, by running them beside the unedited code.

It runs as a script on an adjustable copy of the library. An answer that differs is judged by the
harness's checks. The inputs owe nothing to the harness's search or to its families.

    python -m tests.mutants.slack.differential survey
    python -m tests.mutants.slack.differential decide ALGORITHMS_BY_PLACE JOBS
"""

import json
import os
import random
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import knobs
import numpy as np

import roundtrip_algos as rt
from harness.checks.answers import Malformed, plain_data
from harness.checks.claims import ALGORITHMS
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from harness.runner.runs import Problem, Run
from tests.independent.graphs import SHAPES
from tests.mutants.slack.sites import SLACKS
from tests.support import as_digraph, floyd_warshall

INPUTS, SURVEYED = 2400, 40
SECONDS_FOR_A_RUN = 5


def drawn_graph(rng):
    """Small weights, each off by a few times some relative error, and some that are all but 0."""
    n = rng.randint(*rng.choice([(2, 5), (3, 8), (6, 12), (10, 30)]))
    pairs = [(u, v) for u, v in rng.choice(SHAPES)(rng, n) if u != v or rng.random() < 0.2]
    error = rng.choice(SLACKS) * 10 ** rng.uniform(-2, -0.5)
    least, most = rng.choice([(0, 1), (1, 1), (1, 2), (0, 4), (1, 6), (2, 9)])
    unit = rng.choice([1, 1, 0.3, 1000])

    def weight():
        base = rng.randint(least, most)
        return unit * (base * (1 + error * rng.randint(-2, 2)) or error * rng.randint(0, 2))

    edges = [(u, v, weight()) for u, v in pairs]
    way = rng.randrange(4)
    edges += [(v, u, w if way else weight()) for u, v, w in edges] if way < 2 else []
    rng.shuffle(edges)
    return RawGraph.from_edges(edges, n)


@cache
def inputs(name, count):
    algorithm, rng, runs = ALGORITHMS[name], random.Random(name), []
    for seed in range(count):
        graph = drawn_graph(rng)
        params = {"k": rng.choice([1, 2, 2, 3, 4])} if algorithm.takes_k else {}
        params |= {"preset": rng.choice(["practical", "starved"])} if algorithm.randomized else {}
        params |= rng.choice([*algorithm.settings * 3, *algorithm.extras])
        if algorithm.kind == "cover":
            distances = floyd_warshall(graph)[0]
            lengths = np.unique(distances + distances.T)
            lengths = lengths[(lengths > 0.01) & (lengths < np.inf)].tolist() or [1.0]
            params["radius"] = lengths[int(len(lengths) * rng.random() ** 3)]
        runs.append((Run(algorithm, graph, params, seed), as_digraph(graph)))
    return runs


def answer(run, graph, scale=1):
    job, _, method = run.algorithm.name.partition("-")
    params = run.params | ({"radius": run.params["radius"] * scale} if job == "cover" else {})
    if scale != 1:
        graph = rt.Digraph(graph.n, graph.sources, graph.targets, graph.weights * scale)
    data = plain_data(getattr(rt, job)(graph, method=method, seed=run.seed, **params))
    return data | {"stats": {}}


def survey():
    """Return the algorithms that reach each site whose values grow with the weights."""
    reaching = {}
    for name in ALGORITHMS:
        seen = []
        for scale in (1, 1024):
            knobs.SEEN.clear()
            for run, graph in inputs(name, SURVEYED):
                answer(run, graph, scale)
            seen.append(dict(knobs.SEEN))
        for place, values in seen[0].items():
            scaled = seen[1].get(place, set())
            if values != scaled and {1024 * value for value in values} & scaled:
                reaching.setdefault(place, []).append(name)
    return reaching


@cache
def unedited(name):
    return [answer(run, graph) for run, graph in inputs(name, INPUTS)]


def is_right(name):
    for (run, graph), usual in zip(inputs(name, INPUTS), unedited(name), strict=True):
        signal.alarm(SECONDS_FOR_A_RUN)
        if (found := answer(run, graph)) != usual:
            problem = Problem(run, Truth(run.graph))
            try:
                if problem.judge(problem.read(found)).findings:
                    return False
            except Malformed:
                return False
    return True


def is_wrong(place, factor, name):
    """Run one mutant in a fork, where a crash, a hang or an exception counts as wrong too."""
    if not (fork := os.fork()):
        try:
            knobs.FACTORS[place] = factor
            os._exit(not is_right(name))
        finally:
            os._exit(1)
    return os.waitpid(fork, 0)[1] != 0


def wrong_factors(place, names):
    """A finer slack is tried only where the coarser one was wrong."""
    wrong = []
    for sign in (1, -1):
        name = next((one for one in names if is_wrong(place, 1 + sign * SLACKS[0], one)), None)
        for slack in SLACKS if name else ():
            if slack != SLACKS[0] and not is_wrong(place, 1 + sign * slack, name):
                break
            wrong.append((place, 1 + sign * slack, name))
    return wrong


def decide(reaching, jobs):
    for name in sorted({name for names in reaching for name in names}):
        unedited(name)
    with ThreadPoolExecutor(jobs) as pool:
        return [
            one
            for found in pool.map(wrong_factors, range(len(reaching)), reaching)
            for one in found
        ]


if __name__ == "__main__":
    if sys.argv[1] == "survey":
        print(json.dumps(survey()))
    else:
        print(json.dumps(decide(json.loads(sys.argv[2]), int(sys.argv[3]))))
