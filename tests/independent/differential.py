"""Make the mutants, and decide which are wrong by running them on many small random graphs.

A mutant is wrong if it raises, hangs or runs out of memory, or if the harness's checks reject an
answer. Neither the harness's search nor its graph families take part.
"""

import gc
import hashlib
import inspect
import json
import random
import resource
import signal
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from harness.checks.answers import Malformed, plain_data, read_answer
from harness.checks.base import Bounds
from harness.checks.formula import evaluate
from harness.checks.judging import judge
from harness.graphs.raw import RawGraph
from harness.oracles.truth import Truth
from tests.independent import graphs
from tests.independent.table import Program
from tests.mutants.edits import DIRECTIONS, ENDS, sampled_mutants

GRAPHS, EACH_KIND, CPU_SECONDS, MEMORY = 30_000, 6, 0.5, 4 * 2**30
OPPOSITES = [*DIRECTIONS, *ENDS, ("inner", "outer")]


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Subject:
    """An implementation as it is, or one of its mutants."""

    program: Program
    name: str
    source: str

    @property
    def half(self):
        return "held-out" if int(digest(self.source), 16) % 2 else "tuning"

    @property
    def key(self):
        return digest(self.source, self.program.flags)


def mutants_of(program):
    texts = {f"{program.name}.py": program.source}
    names = {m.source: m.name for m in sampled_mutants(texts, EACH_KIND, 0, OPPOSITES)}
    return [Subject(program, name, source) for source, name in names.items()]


class Input:
    """One graph with its parameters. It remembers its oracle, and the answers that were right."""

    def __init__(self, program, rng):
        self.kind, self.graph = program.kind, graphs.draw_graph(rng, program.assume)
        self.parameters = graphs.draw_parameters(rng, self.graph)
        self.truth, self.right = Truth(RawGraph.copy_of(self.graph)), set()
        stretch, size = (
            formula and evaluate(formula, self.graph.n, self.graph.m, k=self.parameters["k"])
            for formula in (program.stretch, program.size_bound)
        )
        self.bounds = Bounds(stretch, size, undirected="undirected" in program.assume)

    def accepts(self, result):
        try:
            answer = read_answer(self.kind, plain_data(result))
            if answer not in self.right:
                radius = self.parameters["radius"]
                if judge(self.kind, self.truth, answer, self.bounds, radius).findings:
                    return False
                self.right.add(answer)
        except Malformed:
            return False
        return True


def first_failure(source, kind, inputs):
    """The number of the first input on which the source is wrong, counted from 1, or else 0."""
    namespace = {}
    exec(source, namespace)
    names = list(inspect.signature(namespace[kind]).parameters)[1:]
    for number, given in enumerate(inputs, 1):
        try:
            signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
            result = namespace[kind](given.graph, **{n: given.parameters[n] for n in names})
        except Exception:
            return number
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        if not given.accepts(result):
            return number
    return 0


def decide(program, mutants):
    """Each mutant's first failure. This sets limits, so it needs a process of its own."""

    def time_out(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, time_out)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    warnings.simplefilter("ignore")
    rng = random.Random(program.name)
    inputs = [Input(program, rng) for _ in range(GRAPHS)]
    gc.freeze()  # A collection of all the inputs would count against a mutant's time.
    if number := first_failure(program.source, program.kind, inputs):
        raise AssertionError(f"{program.name} is itself wrong on input {number}")
    return [first_failure(mutant.source, program.kind, inputs) for mutant in mutants]


def wrong_among(program, mutants, cache):
    """The wrong mutants. The cache file holds only hashes and numbers, so it reveals no mutant."""
    known = json.loads(cache.read_text()) if cache.exists() else {}
    known_here = known.setdefault(digest(inspect.getsource(graphs), GRAPHS), {})
    if new := [mutant for mutant in mutants if mutant.key not in known_here]:
        print(f"Deciding {len(new)} mutants of {program.name}.", file=sys.stderr)
        with ProcessPoolExecutor(1) as pool:
            failures = pool.submit(decide, program, new).result()
        known_here.update(zip((mutant.key for mutant in new), failures, strict=True))
        cache.write_text(json.dumps(known))
    return [mutant for mutant in mutants if known_here[mutant.key]]
