"""The one search for a size, and the one fit of an exponent."""

import pytest

from harness.sizes import SizeSearch, halvings, power_law


def narrowed(search, threshold):
    tried = []
    while (size := search.next_size()) is not None:
        tried.append(size)
        setattr(search, "low" if size < threshold else "high", size)
    return tried


@pytest.mark.parametrize("threshold", [2, 17, 64, 1000])
def test_growing_and_then_bisecting_finds_the_threshold(threshold):
    search = SizeSearch(4**power for power in range(9))
    assert len(narrowed(search, threshold)) <= 16
    assert (search.low, search.high) == (threshold - 1, threshold)


def test_a_search_by_ratio_stops_at_its_precision():
    search = SizeSearch(low=100, high=100_000, precision=1.1)
    assert len(narrowed(search, 5000)) <= 7
    assert search.low < 5000 <= search.high < 1.22 * search.low


def test_without_a_size_that_is_too_high_the_search_ends_with_its_first_sizes():
    assert narrowed(SizeSearch([1, 2, 4]), 100) == [1, 2, 4]


def test_halvings_end_at_half_the_size():
    assert [1000 >> shift for shift in halvings(1000, least=100)] == [125, 250, 500]


def test_a_power_law_is_fitted_and_inverted():
    law = power_law([(n, 3 * n**1.5) for n in (0, 4, 16, 100)])
    assert (law.exponent, law.size_at(24)) == (pytest.approx(1.5), pytest.approx(4))
    assert power_law([(4, 1), (4, 2)]) is None
