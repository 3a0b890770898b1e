"""How stretch, size, work and time moved between two runs of one algorithm's cases."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import Literal, NamedTuple

from harness.gate.outcomes import grouped, selected_params
from harness.records import FILE_FAMILY, Record

SIZE_THRESHOLD = 0.05
STRETCH_THRESHOLD = 0.10
WORK_THRESHOLD = 0.25
Z_THRESHOLD = 4.5

# A change is relative to at least this much, so that going from 0 to 3 edges scanned is 3%.
SIZE_FLOOR = 10.0
STRETCH_FLOOR = 1.0
WORK_FLOOR = 100.0
SECONDS_FLOOR = 0.1

# "moved": a family past the threshold in a pooled group that regressed.
# "unproven": past the threshold, but chance could explain it.
Judgement = Literal["regressed", "moved", "unproven", "improved", "steady"]


class Measure(NamedTuple):
    """A gated figure. Other seeds never make all runs ``glaring`` times worse than all others."""

    name: str
    threshold: float
    floor: float
    glaring: float = math.inf


MEASURES = (
    Measure("stretch", STRETCH_THRESHOLD, STRETCH_FLOOR, 2),
    Measure("size", SIZE_THRESHOLD, SIZE_FLOOR, 1.4),
    Measure("work", WORK_THRESHOLD, WORK_FLOOR, 4),
)


class CasePair(NamedTuple):
    old: Record
    new: Record


@dataclass(frozen=True)
class Change:
    """One measure over a group of cases. ``family`` and ``setting`` are None if it pools them all.

    ``relative`` is the mean of the cases' relative changes; ``z`` is None if chance plays no part.
    """

    algorithm: str
    measure: str
    cases: int
    old: float
    new: float
    relative: float
    z: float | None
    judgement: Judgement
    family: str | None = None
    setting: str | None = None
    case_names: tuple[str, ...] = field(default=(), repr=False)


def measure_changes(pairs: list[CasePair], measure: Measure, *, randomized: bool) -> list[Change]:
    """Return the change over all cases, in each setting of the parameters, and in each family."""
    pairs = [pair for pair in pairs if all(_is_measured(record, measure) for record in pair)]
    if not pairs:
        return []

    def in_families(members: list[CasePair], pooled: Change) -> list[Change]:
        changes = []
        for family, cases in grouped(members, _family).items():
            change = _judge(cases, measure, randomized)
            if pooled.judgement == "regressed" and change.judgement == "unproven":
                change = replace(change, judgement="moved")
            changes.append(replace(change, family=family, setting=pooled.setting))
        return changes

    overall = _judge(pairs, measure, randomized)
    changes = [overall, *in_families(pairs, overall)]
    named = {c.family for c in changes if c.judgement in ("regressed", "moved")}
    settings = grouped(pairs, _setting)
    for setting, members in sorted(settings.items()) if len(settings) > 1 else []:
        pooled = replace(_judge(members, measure, randomized), setting=setting)
        changes.append(pooled)
        if pooled.judgement == "regressed":
            changes += [
                replace(change, judgement="moved")
                for change in in_families(members, pooled)
                if change.relative > measure.threshold and change.family not in named
            ]
    return changes


def time_change(pairs: list[CasePair], threshold: float | None) -> Change:
    """Compare the total times, since a single case is too short to time."""
    old, new = sum(pair.old.seconds for pair in pairs), sum(pair.new.seconds for pair in pairs)
    relative = (new - old) / max(old, SECONDS_FLOOR)
    slower = threshold is not None and relative > threshold
    judgement: Judgement = "regressed" if slower else "steady"
    return Change(pairs[0].new.algorithm, "time", len(pairs), old, new, relative, None, judgement)


class Sample(NamedTuple):
    """The runs of one case; ``sd`` is their population standard deviation."""

    runs: int
    mean: float
    sd: float


def z_score(cases: Iterable[tuple[Sample, Sample]], floor: float) -> float:
    """Return the summed change of independent (old, new) cases, in standard deviations.

    This is a permutation test, in closed form. If only the order of random draws changed, the old
    and the new runs of a case are exchangeable. The difference of their means then has mean 0 over
    all ways to deal the pooled runs into two groups, and a variance that follows from the pooled
    variance alone. No distribution is assumed, so heavy tails and rare events do no harm: an
    outlier widens the variance as much as it moves the mean.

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


def _family(pair: CasePair) -> str:
    """Return a case's group. Each user's file is its own, so that none hides among the others."""
    return pair.new.graph if pair.new.family == FILE_FAMILY else pair.new.family


def _setting(pair: CasePair) -> str:
    names = ("k", "preset", "stretch", "epsilon", "min_edges", "through")
    return selected_params(pair.new, *names) or "default"


def _is_measured(record: Record, measure: Measure) -> bool:
    if measure.name == "stretch" and record.stretch_is_lower_bound:
        return False
    spread = getattr(record, measure.name)
    return spread is not None and 0 <= spread.mean < math.inf and math.isfinite(spread.sd)


def _sample(record: Record, measure: Measure) -> Sample:
    spread = getattr(record, measure.name)
    return Sample(max(record.runs, 1), spread.mean, spread.sd)


def _relative_change(cases: list[tuple[Sample, Sample]], floor: float, randomized: bool) -> float:
    changes = [(new.mean - old.mean) / max(old.mean, floor) for old, new in cases]
    if not randomized:
        return fmean(changes)
    # Noise biases the plain mean upwards: 1 to 2 is +100%, and 2 to 1 only -50%. These weights
    # make the two cancel, and leave a change that all cases share as it is.
    return fmean(changes, [1 / (2 + change) for change in changes])


def _is_glaring(pair: CasePair, measure: Measure) -> bool:
    """Return whether every new run is far above every old one, which z misses in a few runs."""
    old, new = (getattr(record, measure.name) for record in pair)
    least = new.mean - new.sd * math.sqrt(max(0, pair.new.runs - 1))  # Samuelson's inequality
    # One or two runs tell little of how far luck reaches, so they need the factor twice over.
    factor = measure.glaring ** (1 if min(pair.old.runs, pair.new.runs) >= 3 else 2)
    return least > factor * max(old.max, measure.floor)


def _judge(pairs: list[CasePair], measure: Measure, randomized: bool) -> Change:
    cases = [(_sample(old, measure), _sample(new, measure)) for old, new in pairs]
    relative = _relative_change(cases, measure.floor, randomized)
    z = z_score(cases, measure.floor) if randomized else None
    judgement: Judgement = "steady"
    if relative > measure.threshold:
        proven = z is None or z > Z_THRESHOLD or all(_is_glaring(pair, measure) for pair in pairs)
        judgement = "regressed" if proven else "unproven"
    elif relative < -measure.threshold and (z is None or z < -Z_THRESHOLD):
        judgement = "improved"
    old_mean, new_mean = fmean(old.mean for old, _ in cases), fmean(new.mean for _, new in cases)
    algorithm, names = pairs[0].new.algorithm, tuple(pair.new.case for pair in pairs)
    figures = len(cases), old_mean, new_mean, relative, z
    return Change(algorithm, measure.name, *figures, judgement, case_names=names)
