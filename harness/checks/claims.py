"""What each algorithm claims. An entry in ALGORITHMS is all that the audit needs to judge one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

from harness.checks import bounds, work_bounds
from harness.checks.assumptions import NO_ASSUMPTIONS, Assumptions, assuming
from harness.checks.base import Bounds
from harness.checks.bounds import Instance, rho_klogk, rho_loglog
from harness.checks.formula import evaluate
from harness.checks.sentences import number
from harness.errors import UsageError
from harness.graphs.symmetry import edge_count
from harness.oracles.cycles import CycleKind
from harness.records import AlgorithmInfo, Candidate, Exponent, Kind, Params, Resource


class Formula(NamedTuple):
    text: str
    value: Callable[[Instance], float]
    symbols: str = ""

    def stated(self, template: str = "{}") -> str:
        return template.format(self.text) + (f", where {self.symbols}" if self.symbols else "")


def constant(value: float) -> Formula:
    return Formula(number(value), lambda case: value)


class Reach(NamedTuple):
    """An algorithm's caps in a suite: on a strong component, on a graph, and on search runs.

    ``near_ties`` sets the further runs on near ties, in place of the suite's usual number. A bound
    that answers often meet exactly deserves many.
    """

    component: float = math.inf
    vertices: float = math.inf
    search: float = math.inf
    near_ties: int | None = None


@dataclass(frozen=True)
class Algorithm:
    """An algorithm, named job-method, with its claims and the way that it is audited.

    The audit varies k if ``takes_k``, and the preset if ``randomized``. ``settings`` lists other
    parameters to try, the default first. ``extras`` ask another question, and are tried on small
    graphs only. ``quick`` and ``full`` limit how much of those suites it takes. ``work`` bounds the
    edges that it scans, and is infinite for a run of which it claims nothing.
    """

    name: str
    theorem: str
    stretch: Formula
    size: Formula | None = None
    size_in_expectation: bool = False
    randomized: bool = False
    takes_k: bool = False
    settings: tuple[Params, ...] = ({},)
    size_exponent: Exponent | None = None
    work_exponent: Exponent | None = None
    most_vertices: int | None = None
    candidate: Candidate | None = None
    assumptions: Assumptions = NO_ASSUMPTIONS
    extras: tuple[Params, ...] = ()
    all_pairs_at_k_1: bool = False  # if so, large graphs are spared k = 1
    quick: Reach = Reach()  # noqa: RUF009
    full: Reach = Reach()  # noqa: RUF009
    sizes: tuple[int, ...] = ()  # the graph sizes that a candidate's source suggests
    work: Formula | None = None
    work_in_expectation: bool = False
    orders: tuple[tuple[Resource, str], ...] = ()  # the orders of growth that it is held to

    def __post_init__(self) -> None:
        object.__setattr__(self, "assumptions", assuming(self.assumptions))

    @property
    def kind(self) -> Kind:
        return self.candidate.kind if self.candidate else cast(Kind, self.name.partition("-")[0])

    @property
    def undirected(self) -> bool:
        return bool(self.candidate and self.candidate.undirected)

    def reach_in(self, suite: str) -> Reach:
        return self.full if suite == "full" else self.quick

    def takes(self, suite: str, vertices: int, component: int) -> bool:
        reach = self.reach_in(suite)
        return vertices <= reach.vertices and component <= reach.component

    def bounds(self, case: Instance) -> Bounds:
        size = float(self.size.value(case)) if self.size else None
        through = case.params.get("through")
        min_edges = int(case.params.get("min_edges", 1))
        cycles = CycleKind(min_edges, None if through is None else int(through))
        stretch = float(self.stretch.value(case))
        work = float(self.work.value(case)) if self.work else math.inf
        return Bounds(
            stretch,
            size,
            self.size_in_expectation,
            cycles,
            self.undirected,
            work=work if work < math.inf else None,
            work_in_expectation=self.work_in_expectation,
        )

    def bounds_a_mean(self, claim: str) -> bool:
        """Tell whether the claim is about an average over seeds, which no single run breaks."""
        return {"size": self.size_in_expectation, "work": self.work_in_expectation}.get(
            claim, False
        )

    def info(self) -> AlgorithmInfo:
        measure, unit, valid = _WORDING[self.kind]
        if self.undirected:
            measure = measure.replace("roundtrip ", "")
        claims = {"valid": valid, "stretch": self.stretch.stated(measure)}
        if self.kind == "cover":
            claims["coverage"] = "every pair within roundtrip R shares a ball"
        if self.size:
            claims["size"] = self.size.stated(f"{unit} ≤ {{}}")
        if self.work:
            mean = " on average" if self.work_in_expectation else ""
            claims["work"] = self.work.stated(f"edges scanned ≤ {{}}{mean}")
        if not self.candidate:
            claims["guarantee"] = "within the factor that the run itself states"
            claims["metamorphic"] = "the same answer when every weight is multiplied by 1024"
        return AlgorithmInfo(
            self.kind,
            self.theorem,
            self.randomized,
            claims,
            self.size_in_expectation,
            self.size_exponent,
            self.work_exponent,
            self.assumptions.words,
            self.candidate.form if self.candidate else None,
        )


_WORDING = {
    "girth": ("length ≤ {} × girth", "", "a simple cycle of the input, of the stated length"),
    "spanner": ("roundtrip stretch ≤ {}", "edges", "a set of the input's edges"),
    "cover": ("radius ≤ {} × R", "members", "each ball holds its centre, within its radius"),
}
_LOGLOG = "ρ = 2F + 4, and F ≈ (k + ½)(ln ln n + ln ln m + 2.25) bounds the cuts that are refused"
_KLOGK = "ρ = 4⌈κ ln κ⌉ + 1, κ = k + 1"
_SCALES = (
    "S = 3 + log(4r/w) / log(1 + 0.99 × {}), r is a roundtrip radius, w the least weight over 0"
)
_LIVE = "S is the number of scales that the weights allow, or 2⌈log₂ n⌉ if less"
_ASKED_FOR = Formula("the stretch asked for", lambda case: case.stretch)
_REDUCED = "N and Δ are the vertices and the largest degree after the degree reduction"
_SAMPLED_GIRTH_WORK = Formula(
    "NΔ (13s + 4B + 150)",
    work_bounds.sampled_girth,
    f"{_REDUCED}, s = √N if practical, and B ≈ 3√N is a pruned ball",
)
_DEPTH = "D = min(m - n + 1, 1 + log n / log(4/3))"
_LOGLOG_WORK = Formula(
    "8Dm (log₂ n + 3)(1 + log₂ Δ) min(Δ n^(1/k), (1 + 1/κ)^D m^(1/k))",
    work_bounds.loglog_cover,
    f"{_DEPTH}, Δ is the largest degree, κ = k + 1",
)
_KLOGK_WORK = Formula(
    "Dm N^(1/k) min(Δ, 24) (5s + 4(A + 1)(K + 2))",
    work_bounds.klogk_cover,
    f"{_DEPTH}, s = O(log n) counts the samples, A = O(log n) the attempts, K = ⌈κ ln κ⌉",
)
_ROOT_N, _BY_K = Exponent(1.5), Exponent(1, 1)


def _girth_work(cover: Formula) -> Formula:
    return Formula(
        "S (C + m) + m (1 + log₂ m)",
        lambda case: work_bounds.girth_from_covers(case, cover.value(case)),
        f"S ≤ 1 + ⌈log₂ n⌉ counts the radii, and C = {cover.text}, {cover.symbols}",
    )


def _spanner_work(cover: Formula, value: Callable[[Instance, bool], float]) -> Formula:
    return Formula(
        "SC + m (15 + 3⌈log₂ n⌉)",
        lambda case: work_bounds.spanner_from_covers(case, value(case, True)),
        f"an edge lives in S ≤ ⌈log₂ n⌉ scales, and C = {cover.text}, {cover.symbols}",
    )


# What the methods of one design have in common.
_by_sampling = partial(
    Algorithm,
    randomized=True,
    work_in_expectation=True,
    work_exponent=_ROOT_N,
    quick=Reach(4400, search=1000, near_ties=1000),
    full=Reach(70_000),
)
_sampled_girth = partial(
    _by_sampling, work=_SAMPLED_GIRTH_WORK, quick=Reach(4400, search=1000, near_ties=1800)
)
_by_covers = partial(Algorithm, takes_k=True, work_exponent=_BY_K)
_girth_from_covers = partial(
    _by_covers, quick=Reach(4400, vertices=17_500, search=600, near_ties=120), full=Reach(280_000)
)
_spanner_from_covers = partial(
    _by_covers,
    size_exponent=_BY_K,
    quick=Reach(1100, vertices=17_500, search=600, near_ties=120),
    full=Reach(280_000),
)
_fast_cover = partial(
    _by_covers, size_exponent=_BY_K, quick=Reach(17_500, vertices=17_500, search=600, near_ties=600)
)
_tight = partial(Algorithm, takes_k=True, all_pairs_at_k_1=True, size_exponent=_BY_K)

_ENTRIES = [
    Algorithm(
        "girth-exact",
        "Exact girth",
        constant(1),
        work=Formula("8nm", work_bounds.exact_girth),
        work_exponent=Exponent(2),
        extras=({"min_edges": 2}, {"min_edges": 3}, {"through": 0}, {"min_edges": 3, "through": 0}),
        quick=Reach(search=1000, near_ties=3000),
    ),
    _sampled_girth("girth-approx2", "Girth within 2", constant(2)),
    _sampled_girth("girth-approx3", "Theorem 1", constant(3)),
    _girth_from_covers(
        "girth-loglog",
        "Theorem 3",
        Formula("2ρ", lambda case: 2 * rho_loglog(case), _LOGLOG),
        work=_girth_work(_LOGLOG_WORK),
    ),
    _girth_from_covers(
        "girth-klogk",
        "Theorem 5",
        Formula("2ρ", lambda case: 2 * rho_klogk(case), _KLOGK),
        work=_girth_work(_KLOGK_WORK),
        randomized=True,
    ),
    _by_sampling(
        "spanner-stretch3",
        "Spanner of stretch 3",
        constant(3),
        Formula(
            "n^1.5 (2c/(α - 1) + 2α/c)",
            bounds.stretch3_edges,
            "α ≤ 1.5 is the growth of the samples, c = 1 (¼ if starved)",
        ),
        work=Formula(
            "m (3√n/(α - 1) + ⌈log₁.₅ √n⌉)",
            work_bounds.stretch3,
            "α ≤ 1.5 is the growth of the samples",
        ),
        size_in_expectation=True,
        size_exponent=_ROOT_N,
    ),
    _by_sampling(
        "spanner-stretch8",
        "Theorem 2",
        constant(8),
        Formula(
            "2pN² + 2N/p",
            bounds.stretch8_edges,
            "N counts the degree reduction's vertices, p = 1/√N if practical",
        ),
        work=Formula(
            "NΔ (14(s + 1) + 8B)",
            work_bounds.stretch8,
            f"{_REDUCED}, s = √N if practical, and B ≈ (3 + ln N)√N is a pruned ball",
        ),
        size_in_expectation=True,
        size_exponent=_ROOT_N,
    ),
    Algorithm(
        "spanner-greedy",
        "Greedy spanner",
        _ASKED_FOR,
        settings=({"stretch": 3}, {"stretch": 1}, {"stretch": 1.5}),
        work=Formula("n (n + 3)(m + 1)", work_bounds.greedy),
        most_vertices=10_000,
        quick=Reach(1100, vertices=2200, search=1000, near_ties=400),
        full=Reach(4400, vertices=4400),
    ),
    Algorithm(
        "spanner-thin",
        "Spanner by detours",
        _ASKED_FOR,
        Formula("stretch3's bound, from stretch 3 up", bounds.thin_edges),
        work=Formula("the allowances of all that it may try, about 140m√n", work_bounds.thin),
        work_in_expectation=True,
        randomized=True,
        settings=({"stretch": 3}, {"stretch": 1}, {"stretch": 1.5}),
        size_exponent=_ROOT_N,
        work_exponent=_ROOT_N,
        quick=Reach(17_500, search=1000, near_ties=1000),
        full=Reach(280_000),
    ),
    _tight(
        "spanner-odd",
        "Spanner of stretch 2k − 1",
        Formula("2k - 1", lambda case: 2 * case.k - 1),
        Formula("2n^(1+1/k) (S + ln n) + 2n", bounds.odd_edges, _SCALES.format("1/(2k - 2)")),
        work=Formula("2(k + 2) nm (S + ln n + 2)", work_bounds.odd, "S is as for the size"),
        quick=Reach(1100, vertices=17_500, search=1000, near_ties=400),
        full=Reach(4400),
    ),
    _tight(
        "spanner-even",
        "Spanner of stretch 2k + ε",
        Formula("2k + ε", lambda case: 2 * case.k + case.epsilon),
        Formula("2n^(1+1/k) S", bounds.even_edges, _SCALES.format("ε/2k")),
        work=Formula("2(k + 2) nm (S + 1)", work_bounds.even, "S is as for the size"),
        extras=({"k": 2, "epsilon": 0.25}, {"k": 1, "epsilon": 4}),
        quick=Reach(1100, vertices=17_500, search=1000, near_ties=400),
        full=Reach(4400),
    ),
    _spanner_from_covers(
        "spanner-loglog",
        "Theorem 4",
        Formula("4ρ + 4", lambda case: 4 * rho_loglog(case) + 4, _LOGLOG),
        Formula("2n + 4S n^(1+1/k)", lambda case: bounds.spanner_edges_from_covers(case, 1), _LIVE),
        work=_spanner_work(_LOGLOG_WORK, work_bounds.loglog_cover),
    ),
    _spanner_from_covers(
        "spanner-klogk",
        "Theorem 6",
        Formula("4ρ + 4", lambda case: 4 * rho_klogk(case) + 4, _KLOGK),
        Formula(
            "2n + 4S N^(1+1/k)",
            lambda case: bounds.spanner_edges_from_covers(case, 5),
            f"{_LIVE}, and N ≤ 5n counts a scale's vertices after the degree reduction",
        ),
        work=_spanner_work(_KLOGK_WORK, work_bounds.klogk_cover),
        randomized=True,
    ),
    _fast_cover(
        "cover-loglog",
        "Theorem 7",
        Formula("ρ", rho_loglog, _LOGLOG),
        Formula("2 n^(1+1/k)", lambda case: bounds.cover_members(case.n, case.k)),
        work=_LOGLOG_WORK,
    ),
    _fast_cover(
        "cover-klogk",
        "Theorem 8",
        Formula("ρ", rho_klogk, _KLOGK),
        Formula("2 N^(1+1/k)", bounds.cover_members_klogk, "N = 5n, or n if no degree exceeds 8"),
        work=_KLOGK_WORK,
        randomized=True,
        quick=Reach(17_500, vertices=17_500, search=600, near_ties=2000),
    ),
    _tight(
        "cover-tight",
        "Cover of radius kR",
        Formula("k", lambda case: case.k),
        Formula("n^(1+1/k)", lambda case: bounds.cover_members(case.n, case.k) / 2),
        work=Formula("2knm", work_bounds.tight_cover),
        quick=Reach(17_500, search=1000, near_ties=1500),
    ),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ENTRIES}
CANDIDATE_PREFIX = "candidate:"


def algorithm_named(name: str, candidate: Candidate | None = None) -> Algorithm:
    """Return a built-in algorithm, or the user's own under the claims made for it."""
    if candidate and name.startswith(CANDIDATE_PREFIX):
        size, factor, work = candidate.size_bound, candidate.stretch_formula, candidate.work_bound
        return Algorithm(
            name,
            "Your claim",
            _stated(factor, candidate, "stretch", 1) if factor else constant(candidate.stretch),
            _stated(size, candidate, "size bound", -math.inf) if size else None,
            candidate.size_in_expectation,
            randomized=candidate.seeded,
            takes_k=candidate.takes_k,
            candidate=candidate,
            work=_stated(work, candidate, "work bound", -math.inf) if work else None,
            work_in_expectation=bool(work) and candidate.seeded,
        )
    if name not in ALGORITHMS:
        raise UsageError(f"unknown algorithm {name!r}; choose from {', '.join(ALGORITHMS)}")
    return ALGORITHMS[name]


def _stated(text: str, candidate: Candidate, what: str, least: float) -> Formula:
    def value(case: Instance) -> float:
        m = edge_count(case.truth.graph, candidate.undirected)
        return max(least, evaluate(text, case.n, m, what, case.k))

    return Formula(text, value)
