"""Judging a bound B on the expected size or work, over as many seeds as it takes.

Bet a share λ of a fortune of 1 on each run's measure x, which multiplies it by 1 - λ + λx/B. If the
expectation is at most B the game is not in our favour, so the chance that the fortune ever reaches
10⁹ is at most 10⁻⁹, however long we go on (Ville's inequality). The fortune is split over several
λ: betting all, the product of x/B, is fastest on steady sizes, and less survives a small one.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from harness.checks.base import Verdict
from harness.deprecation import keep_old_names
from harness.records import UNDECIDED_SIZE, UNDECIDED_WORK, Finding, Witness

FALSE_ALARM = 1e-9
_UNDECIDED = {"size": UNDECIDED_SIZE, "work": UNDECIDED_WORK}
_BETS = np.array([1, 1 / 2, 1 / 4, 1 / 8])
_SHARES = np.array([1 / 2, 1 / 4, 1 / 8, 1 / 8])


def most_seeds_for(m: int) -> int:
    """Return the most seeds to draw on m edges: fewer on a large graph, where a run is slow."""
    return 400 if m <= 200_000 else 100


def least_excess(seeds: int) -> float:
    """Return the share over its bound beyond which a steady size fails within so many seeds."""
    return float((_SHARES[0] * FALSE_ALARM) ** (-1 / seeds) - 1)


def is_open(sizes: Sequence[int], bound: float) -> bool:
    """Return whether to draw another seed: the mean is above the bound, but perhaps by luck."""
    return sum(sizes) > bound * len(sizes) and _chance(sizes, bound) > FALSE_ALARM


def judge_expected_size(
    sizes: Sequence[int], bound: float, m: float, most_seeds: int | None = None, claim: str = "size"
) -> Verdict:
    """Judge a mean size or work. A bound of ``m`` is vacuous. ``most_seeds`` is the seed budget."""
    verdict, runs, mean = Verdict(), len(sizes), sum(sizes) / len(sizes)
    seen = (
        f"Over {runs} seeds the {claim} is {mean:.1f} on average, and the bound on its "
        f"expectation is {bound:.1f}."
    )
    excess = least_excess(most_seeds or runs)
    if _chance(sizes, bound) <= FALSE_ALARM:
        message = f"{seen} The chance of that by luck is under {FALSE_ALARM:.0e}."
        verdict.fail(claim, message, Witness(found=mean, bound=bound))
    elif runs == most_seeds and mean > (1 + excess) * bound:
        verdict.hold(claim, could_fail=False)
        verdict.findings.append(Finding(_UNDECIDED[claim], f"{seen} It varies too much to tell."))
    else:
        verdict.hold(claim, could_fail=m > (1 + excess) * bound)
    return verdict


def _chance(sizes: Sequence[int], bound: float) -> float:
    """Bound the chance of such sizes by luck: one over the highest that the fortune has been."""
    if bound <= 0:
        return 0.0 if any(sizes) or bound < 0 else 1.0
    with np.errstate(divide="ignore", over="ignore"):
        gains = np.log(1 - _BETS + np.outer(np.divide(sizes, bound), _BETS)).cumsum(axis=0)
        return 1 / max(1.0, float((np.exp(gains) * _SHARES).sum(axis=1).max()))


keep_old_names(__name__)
