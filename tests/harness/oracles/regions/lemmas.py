"""Each filter keeps every pair that it should, at any threshold, and not just the worst one."""

import math
from unittest import mock

import numpy as np

from harness.oracles.executor import Meter, ignore
from harness.oracles.memberships import Memberships
from harness.oracles.regions import suspects
from harness.oracles.regions.coverage import Vicinity
from harness.oracles.regions.descent import descend
from harness.oracles.regions.near_region import ClosePairCollector, NearRegion
from harness.oracles.regions.stretch_region import StretchRegion
from tests.harness.oracles.regions.comparing import forced

SLACK = 2.0**-42


class Offers:
    """Stands in for WorstPairs, with a fixed threshold, and records every pair that is offered."""

    final = False

    def __init__(self, threshold, n):
        self.threshold = threshold
        self.seen = np.full((2, n, n), np.nan)

    def fork(self):
        return self

    def merge(self, other):
        pass

    def offer_rows(self, g, h, rows, columns):
        self.seen[:, rows[:, np.newaxis], columns] = g, h
        self.seen[:, columns, rows[:, np.newaxis]] = g, h


def _thresholds(trial):
    """The largest strong component and a spanner of it, with some of its own stretches."""
    truth = trial.table
    inside = truth.component == np.bincount(truth.component).argmax()
    usable = truth.on_roundtrip & inside[trial.graph.sources]
    graph = trial.graph.select(usable)
    for edges in list(trial.spanners())[1:-1]:
        spanner = trial.graph.select(edges[usable[edges]])
        g, h = trial.roundtrips(graph), trial.roundtrips(spanner)
        with np.errstate(invalid="ignore", divide="ignore"):
            stretch = h / g
        choices = np.unique(stretch[(stretch > 1.001) & (stretch < math.inf)])
        for threshold in (
            choices[[len(choices) // 2, -len(choices) // 8, -1]] if len(choices) else ()
        ):
            yield (
                graph,
                spanner,
                np.flatnonzero(inside),
                threshold,
                np.array([g, h]),
                stretch >= threshold,
            )


def regions_keep_every_stretched_pair(trial, way):
    for graph, spanner, vertices, threshold, true, stretched in _thresholds(trial):
        root = StretchRegion(np.arange(graph.n), vertices, vertices, graph, spanner, SLACK)
        offers = Offers(threshold, graph.n)
        with forced(way):
            descend(trial.table.executor, root, offers, Meter(1, ignore), 1)
        seen = ~np.isnan(offers.seen)
        assert seen[0][stretched].all()
        assert np.allclose(offers.seen[seen], true[seen], rtol=SLACK, atol=0)


def suspects_keep_every_stretched_pair(trial, way):
    executor = trial.table.executor
    for graph, spanner, _, threshold, _, stretched in _thresholds(trial):
        one_way = executor.distances(spanner, np.arange(graph.n))
        detours = np.maximum(graph.weights, one_way[graph.sources, graph.targets])
        one, other = np.nonzero(stretched)
        for spreadings in (0, 3):  # without a potential, more clusters must merge
            with forced(way), mock.patch.object(suspects, "SPREADINGS", spreadings):
                cost = suspects.costs(executor, graph, detours, threshold, SLACK)
                group = suspects.suspects(executor, graph, cost, SLACK)
            assert (group[one] == group[other]).all()


def regions_keep_every_close_pair(trial, way):
    truth = trial.table
    core, slack = truth.pairs.graph, truth.slack
    lengths = trial.roundtrips(core)
    np.fill_diagonal(lengths, math.inf)
    for limit, _ in list(trial.covers())[::3] if core.n else ():
        # A rounded length that ties with the limit may fall on either side.
        close, found = lengths <= limit * (1 - slack), ClosePairCollector(limit)
        far = lengths[0] > np.sort(lengths[0])[core.n // 2]  # two balls, with one border
        memberships = Memberships.of(core.n, far.astype(np.int64), np.arange(core.n))
        with forced(way):
            root = NearRegion.whole(core, np.arange(core.n), None, slack)
            descend(truth.executor, root, found, Meter(1, ignore), 1)
            vicinity = Vicinity(truth.executor, core, limit, slack)
        listed, pairs = np.zeros_like(close), found.pairs()
        listed[pairs.one, pairs.other] = listed[pairs.other, pairs.one] = True
        assert listed[close].all() and (lengths[listed] <= limit * (1 + slack)).all()

        (one, other), names = np.nonzero(close), vicinity._remnant.names
        assert np.isin(one, names).all()
        near = names[vicinity._near_borders(memberships.among(names))]
        assert np.isin(one[memberships.apart(one, other)], near).all()
