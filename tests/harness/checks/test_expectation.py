import itertools
import random

import pytest

from harness.checks import expectation
from harness.checks.expectation import judge_expected_size, least_excess, needs_another_seed


def drawn(draw, bound=100, most=400):
    sizes = [draw()]
    while len(sizes) < most and needs_another_seed(sizes, bound):
        sizes.append(draw())
    return judge_expected_size(sizes, bound, 1000, most), len(sizes)


def test_a_fixed_number_of_seeds_fails_only_beyond_reasonable_luck():
    def outcome(sizes):
        return judge_expected_size(sizes, 100, 1000).checks["size"]

    assert outcome([1000]) == "vacuous"
    assert outcome([0] * 19 + [1000] * 5) == "passed"  # a mean of twice the bound, by bad luck
    assert outcome([1000] * 10) == "failed"
    assert outcome([200] * 1000) == "failed"


@pytest.mark.parametrize(
    ("size", "outcome", "seeds"),
    [(100, "passed", 1), (105, "passed", 400), (106, "failed", 368), (130, "failed", 82)],
)
def test_the_stated_least_excess_is_the_one_detected(size, outcome, seeds):
    verdict, runs = drawn(lambda: size)
    assert verdict.checks["size"] == outcome
    assert runs == seeds
    assert 0.05 < least_excess(400) < 0.06


def test_an_empty_answer_now_and_then_hides_no_excess():
    sizes = itertools.cycle([400, 400, 0])
    assert drawn(lambda: next(sizes))[0].checks["size"] == "failed"


def test_a_mean_too_wild_to_tell_is_not_a_pass():
    sizes = itertools.cycle([1000, *[0] * 8])
    verdict, _ = drawn(lambda: next(sizes))
    assert verdict.checks["size"] == "vacuous"
    assert verdict.findings[0].kind == "undecided-size"


def test_false_alarms_are_no_more_frequent_than_stated(monkeypatch):
    monkeypatch.setattr(expectation, "FALSE_ALARM", 0.1)
    rng = random.Random(0)
    verdicts = [drawn(lambda: rng.choice((20, 180)), most=60)[0] for _ in range(1000)]
    assert 0 < sum(verdict.checks["size"] == "failed" for verdict in verdicts) <= 100


def test_a_bound_of_zero_allows_nothing():
    assert drawn(lambda: 1, bound=0)[0].checks["size"] == "failed"
    assert drawn(lambda: 0, bound=0)[0].checks["size"] == "passed"
