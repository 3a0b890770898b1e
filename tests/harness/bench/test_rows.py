import pytest

from harness.bench.rows import Row, Target, duration, table

ROW = Row(
    "thin",
    "roads",
    seconds=2.0,
    peak_bytes=3 * 10**9,
    against="greedy",
    against_seconds=8.0,
    igraph_seconds=1.0,
    edge_ratio=1.25,
    kept=500,
)


@pytest.mark.parametrize(
    ("measure", "of_igraph", "reached", "beyond"),
    [
        ("faster", False, 4, 4.1),
        ("faster", True, 0.5, 0.6),
        ("slower", False, 0.25, 0.24),
        ("slower", True, 2, 1.9),
        ("gigabytes", False, 3, 2.9),
        ("seconds", False, 2, 1.9),
        ("edges", False, 1.25, 1.24),
        ("kept", False, 500, 499),
    ],
)
def test_a_target_is_met_up_to_the_measured_figure(measure, of_igraph, reached, beyond):
    assert ROW.meets(Target(measure, reached, of_igraph))
    assert not ROW.meets(Target(measure, beyond, of_igraph))


def test_what_was_not_measured_misses_its_target():
    row = Row("thin", "roads", None, targets=[Target("seconds", 60)])
    assert row.columns()["target"] == "≤ 60 s: MISSED"


def test_a_ratio_is_worded_by_its_direction():
    assert ROW.columns()["ratio"] == "4× faster"
    assert ROW.columns()["against igraph"] == "2× the time"


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.00123, "1.23 ms"), (0.5, "500 ms"), (1234.5, "1,234 s")]
)
def test_a_duration_has_the_unit_that_suits_it(seconds, text):
    assert duration(seconds) == text


def test_a_table_leaves_out_the_columns_that_no_row_fills():
    headings = table([Row("thin", "roads", 2.0)], "simple").splitlines()[0]
    assert headings.split() == ["what", "graph", "time"]


def test_the_name_of_a_file_stays_text_in_markdown():
    assert r"a\|b \<i>\*" in table([Row("thin", "a|b <i>*", 2.0)], "github")
