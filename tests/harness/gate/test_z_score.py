"""Simulations: other seeds must raise no alarm, and a real change must."""

import random
from dataclasses import replace
from itertools import combinations, permutations
from statistics import fmean, pstdev

import pytest

from harness.gate.changes import Sample, z_score
from harness.report import compare, markdown_comparison, terminal_comparison
from tests.harness.synthetic import SPANNER, audit, record, spread

LAWS = {
    "narrow": lambda rng: rng.gauss(1, 0.04),
    "wide": lambda rng: rng.lognormvariate(0, 1),
    "heavy-tailed": lambda rng: rng.paretovariate(0.8),
    "rare event": lambda rng: 1000 if rng.random() < 0.03 else 1,
    "mostly zero": lambda rng: 50 * (rng.random() < 0.2),
    "coin": lambda rng: rng.choice((1, 3)),
}


def simulated(law, seed, runs=3, growth=lambda family: 1):
    rng, cases = random.Random(seed), []
    for family in range(10):
        for graph in range(12):
            scale = 50 * (graph + 1) * growth(family)
            size = spread(*(scale * LAWS[law](rng) for _ in range(runs)))
            names = {"family": f"family{family}", "params": {"k": graph % 3 + 1}}
            cases.append(record(f"{family} {graph}", runs=runs, size=size, **names))
    return audit(*cases, info=replace(SPANNER, randomized=True))


def sample(values):
    return Sample(len(values), fmean(values), pstdev(values))


@pytest.mark.parametrize("old_runs", [1, 2, 3])
def test_z_is_standardised_over_all_permutations(old_runs):
    pool = {1.0, 2.0, 4.0, 9.0, 30.0, 500.0}
    deals = [(set(old), pool - set(old)) for old in combinations(pool, old_runs)]
    scores = [z_score([(sample(old), sample(new))], floor=1) for old, new in deals]
    assert fmean(scores) == pytest.approx(0, abs=1e-12)
    assert pstdev(scores) == pytest.approx(1)


@pytest.mark.parametrize("runs", [1, 3])
@pytest.mark.parametrize("law", LAWS)
def test_redrawn_seeds_raise_no_alarm(law, runs):
    audits = [simulated(law, seed, runs) for seed in range(8)]
    assert not any(compare(old, new).regressed for old, new in permutations(audits, 2))


def test_noise_does_not_bias_the_change_shown():
    audits = [simulated("wide", seed) for seed in range(8)]
    changes = [change for pair in permutations(audits, 2) for change in compare(*pair).changes]
    sizes = [
        c.relative for c in changes if (c.measure, c.family, c.setting) == ("size", None, None)
    ]
    assert abs(fmean(sizes)) < 0.02


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_spanner_20_percent_larger_regresses(seed):
    comparison = compare(simulated("narrow", 0), simulated("narrow", seed, growth=lambda _: 1.2))
    assert comparison.regressions[0].relative == pytest.approx(0.2, abs=0.02)
    rows = [line.split() for line in terminal_comparison(comparison).splitlines()]
    named = {row[1] for row in rows if row[:1] == ["spanner-x"] and row[-1] == "REGRESSED"}
    assert named >= {f"family{family}" for family in range(10)}


@pytest.mark.parametrize("seed", range(1, 6))
def test_growth_in_one_family_names_that_family_alone(seed):
    grown = simulated("narrow", seed, growth=lambda family: 1.2 if family == 4 else 1)
    comparison = compare(simulated("narrow", 0), grown)
    assert [change.family for change in comparison.regressions] == ["family4"]
    assert "| spanner-x | family4 | size |" in markdown_comparison(comparison)
