"""An answer that cannot be read is refused with its cause, and a rare wrong one fails."""

import pytest

from harness.checks.answers import Answer, Malformed, read_answer
from harness.checks.base import Bounds, Verdict
from harness.checks.judging import judge
from harness.checks.metamorphic import judge_scaled
from harness.graphs.raw import RawGraph
from harness.oracles.cycles import CycleKind
from harness.oracles.truth import Truth

# The ring 0 - 1 - 2 - 3 has each edge both ways, with the opposite of edge i at i + 4.
ONE_WAY = [(v, (v + 1) % 4, 1) for v in range(4)]
RING = RawGraph.from_edges([*ONE_WAY, *((v, u, weight) for u, v, weight in ONE_WAY)])
UNDIRECTED_GIRTH = Bounds(1, cycles=CycleKind(min_edges=3), undirected=True)


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("spanner", {"edges": [0], "guarantee": 0.5}, "guarantee must be finite and at least 1"),
        ("spanner", {"edges": [0], "guarantee": "three"}, "The guarantee"),
        ("spanner", [[0, 1, 2, 3]], "An edge must be an id or a"),
        ("cover", [["centre", [0]]], "A ball must be a"),
    ],
)
def test_a_malformed_answer_is_refused_with_its_cause(kind, data, cause):
    with pytest.raises(Malformed, match=cause):
        read_answer(kind, data)


def test_a_ball_may_be_a_dict_with_either_spelling():
    as_pair = read_answer("cover", [[0, [0, 1]]])
    for center in ("center", "centre"):
        assert read_answer("cover", {"balls": [{center: 0, "vertices": [0, 1]}]}) == as_pair


def test_a_u_turn_is_below_the_girth_that_was_asked_for():
    bounds = Bounds(1, cycles=CycleKind(min_edges=3))
    (finding,) = judge("girth", Truth(RING), read_answer("girth", 2), bounds).findings
    assert "the girth is 4, counting only the cycles asked for" in finding.message


@pytest.mark.parametrize(
    ("answer", "is_right"),
    [
        ({"edges": [0, 5, 2, 7]}, True),
        ({"edges": [0, 1, 2, 3], "vertices": [0, 3, 2, 1]}, True),
        ({"edges": [0, 1, 2]}, False),
        ({"edges": [0, 2]}, False),
    ],
)
def test_undirected_edges_are_turned_only_if_they_make_a_cycle(answer, is_right):
    verdict = judge("girth", Truth(RING), read_answer("girth", answer), UNDIRECTED_GIRTH)
    assert (not verdict.findings) == is_right


def test_another_answer_on_scaled_weights_fails():
    verdict = Verdict()
    judge_scaled(verdict, RING, Answer(edges=(0, 1)), Answer(edges=(0, 2)))
    assert verdict.checks == {"metamorphic": "failed"}
