"""Could another order of random draws explain a change? A permutation test, in closed form.

If only the order of draws changed, the old and the new runs of a case are exchangeable. The
difference of their means then has mean 0 over all ways to deal the pooled runs into two groups,
and a variance that follows from the pooled variance alone. No distribution is assumed, so heavy
tails and rare events do no harm: an outlier widens the variance as much as it moves the mean.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple


class Sample(NamedTuple):
    """The runs of one case; ``sd`` is their population standard deviation."""

    runs: int
    mean: float
    sd: float


def z_score(cases: Iterable[tuple[Sample, Sample]], floor: float) -> float:
    """Return the summed change of independent (old, new) cases, in standard deviations.

    Each case is weighted by 1 / its pooled mean (at least ``floor``), which no permutation alters.
    """
    total = variance = 0.0
    for old, new in cases:
        runs = old.runs + new.runs
        old_share, new_share = old.runs / runs, new.runs / runs
        scale = max(old_share * old.mean + new_share * new.mean, floor)
        difference = (new.mean - old.mean) / scale
        within = old_share * (old.sd / scale) ** 2 + new_share * (new.sd / scale) ** 2
        between = old_share * new_share * difference**2
        total += difference
        variance += (within + between) / (old_share * new_share * (runs - 1))
    return total / math.sqrt(variance) if variance else 0.0
