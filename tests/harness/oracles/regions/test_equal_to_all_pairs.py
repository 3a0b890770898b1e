"""Regions give what the table gives, and these comparisons notice a wrong inequality."""

import inspect
import textwrap

import numpy as np
import pytest

from harness.graphs.raw import RawGraph
from harness.oracles.executor import Executor
from harness.oracles.igraph_oracle import IgraphOracle
from harness.oracles.regions import closest, suspects
from harness.oracles.regions.coverage import Vicinity
from harness.oracles.regions.near_region import NearRegion
from harness.oracles.regions.pruning import Remnant
from harness.oracles.regions.stretch import _representatives
from harness.oracles.regions.stretch_region import open_part
from tests.harness.oracles.regions import lemmas
from tests.harness.oracles.regions.comparing import COMPARISONS, SEEDS, Trial

SPANNERS, GIRTH, COVERS = COMPARISONS
STRETCHED = lemmas.regions_keep_every_stretched_pair
SUSPECTED = lemmas.suspects_keep_every_stretched_pair
CLOSE = lemmas.regions_keep_every_close_pair


def compare_all(compare, way):
    for seed in SEEDS[way]:
        compare(Trial(seed), way)


@pytest.mark.parametrize("compare", COMPARISONS)
@pytest.mark.parametrize("way", SEEDS)
def test_regions_equal_all_pairs_on_every_shape_and_law(compare, way):
    compare_all(compare, way)


@pytest.mark.parametrize(
    ("lemma", "way"), [(STRETCHED, "regions"), (SUSPECTED, "chosen"), (CLOSE, "regions")]
)
def test_no_filter_loses_a_pair(lemma, way):
    compare_all(lemma, way)


@pytest.mark.parametrize(("last", "groups"), [(4.5, 1), (11, 6)])
def test_negative_edges_that_reach_each_other_pool_their_credit(last, groups):
    ring = RawGraph.from_edges([(v, (v + 1) % 6, 1) for v in range(6)])
    cost = np.array([-1.0] * 5 + [last])
    assert len(set(suspects.suspects(Executor(IgraphOracle()), ring, cost, 0.0))) == groups


WRONG_EDITS = [
    (SPANNERS, "regions", open_part, "h[group] + lowered * g[group]", "h[group]"),
    (SPANNERS, "regions", open_part, "g[group]).max()", "g[group]).min()"),
    (SPANNERS, "regions", _representatives, "np.maximum", "np.minimum"),
    (STRETCHED, "regions", open_part, "h[group] + lowered * g[group]", "lowered * g[group]"),
    (STRETCHED, "regions", open_part, "(h[targets] + group_term)", "(g[targets] + group_term)"),
    (STRETCHED, "regions", open_part, "(g[group].max() + g", "(g"),
    (STRETCHED, "regions", open_part, "(h[group].max() + h", "(h"),
    (STRETCHED, "regions", open_part, "(h[group].max() + h", "(g[group].max() + g"),
    (STRETCHED, "regions", open_part, "threshold * (1 - slack)", "threshold * (1 + 9 * slack)"),
    (SUSPECTED, "chosen", suspects.costs, "(1 - slack)", "(1 + slack)"),
    (SUSPECTED, "chosen", suspects.costs, "(at_head - at_tail)", "at_head"),
    (SUSPECTED, "chosen", suspects.suspects, "2.0 * np", "0.5 * np"),
    (GIRTH, "chosen", closest._peel, "bounds <= found", "2 * bounds <= found"),
    (COVERS, "regions", NearRegion._parts, "<= limit", "< limit"),
    (COVERS, "regions", NearRegion._collect, "<= found", "< found"),
    (COVERS, "regions", Vicinity.__init__, "slack) <= limit", "slack) < limit"),
    (CLOSE, "regions", NearRegion._parts, "there + back <=", "2 * there <="),
    (CLOSE, "regions", Remnant.closed_walk_bounds, "*-back", "*back"),
    (CLOSE, "regions", Vicinity._near_borders, "<= self._limit", "<= self._limit / 2"),
]


def edit(monkeypatch, function, right, wrong):
    function = inspect.unwrap(function)
    source = textwrap.dedent(inspect.getsource(function))
    assert source.count(right) == 1
    names = dict(function.__globals__)
    exec("from __future__ import annotations\n" + source.replace(right, wrong), names)
    edited = inspect.unwrap(names[function.__name__])
    monkeypatch.setattr(function, "__code__", edited.__code__)


@pytest.mark.parametrize(("compare", "way", "function", "right", "wrong"), WRONG_EDITS)
def test_a_wrong_inequality_is_noticed(monkeypatch, compare, way, function, right, wrong):
    edit(monkeypatch, function, right, wrong)
    with pytest.raises(AssertionError):
        compare_all(compare, way)
