import pytest

import roundtrip_algos as rt
from tests.algos.io.helpers import edges_of

# Each column is an edge of the complete graph on the four rows.
REGULAR = (
    "6 4\n2 3\n2 2 2 2 2 2\n3 3 3 3\n1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n1 2 3\n1 4 5\n2 4 6\n3 5 6\n"
)
PADDED = "3 2\n2 2\n1 2 1\n2 2\n1 0\n1 2\n2 0\n1 2\n2 3\n"


@pytest.mark.parametrize("name", ["code.alist", "unnamed"])
def test_it_is_an_undirected_tanner_graph(load, refusal, name):
    assert "--both-directions" in refusal(REGULAR, name)
    assert rt.girth(load(REGULAR, name, both_directions=True).graph, min_edges=3).length == 6


@pytest.mark.parametrize("text", [PADDED, PADDED.replace(" 0", "")])
def test_the_padding_is_optional(load, text):
    edges = edges_of(load(text, both_directions=True).graph)[:4]
    assert edges == [("v1", "c1", 1), ("v2", "c1", 1), ("v2", "c2", 1), ("v3", "c2", 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PADDED[:-4], "promise 8 entries, but it has 6"),
        (PADDED[:10], "truncated"),
        (PADDED[:-4] + "1 3\n", "list different entries"),
        (PADDED[:-4] + "2 9\n", "list different entries"),
        (PADDED + "x\n", "line 10"),
    ],
)
def test_faults_are_named(refusal, text, cause):
    assert cause in refusal(text, "code.alist")
