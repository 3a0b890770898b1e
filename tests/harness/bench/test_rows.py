from harness.bench import rows
from harness.bench.judge_measures import two_way_grid
from harness.bench.rows import Target


def test_a_grid_has_both_directions_of_each_street():
    grid = two_way_grid(3)
    ends = {(u, v) for u, v, _ in grid.edges()}
    assert len(ends) == grid.m == 24 and ends == {(v, u) for u, v in ends}


def test_a_check_is_timed_against_estimated_all_pairs():
    row = rows.grid_row(1600, [Target("gigabytes", 4)])
    shown = ("what", "graph", "against", "ratio", "target", "answer")
    what, graph, against, ratio, target, note = map(row.columns().get, shown)
    assert what == "check spanner-klogk"
    assert graph == "grid 1,600"
    assert target == "≤ 4 GB: met"
    assert against.startswith("all pairs (est.)") and "×" in ratio and note.startswith("stretch")
