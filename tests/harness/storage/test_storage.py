import gzip
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from harness.records import Failure, Finding, Record, SavedGraph, Spread, Witness
from harness.report import compare
from harness.storage import (
    from_data,
    load_failure,
    load_results,
    save_failure,
    save_results,
    to_data,
)
from tests.harness.synthetic import audit, failed, failure, hostile_audit, record

# Files that version 1 wrote. Never regenerate them: they must load for ever.
SAMPLES = Path(__file__).parent / "samples"


def test_version_1_results_load():
    results = load_results(SAMPLES / "results-v1.json")
    assert [case.status for case in results.records] == ["passed", "failed", "skipped"]
    assert results.records[0].params == {"k": 2, "preset": "starved"}
    assert results.records[1].stretch.max == math.inf
    assert results.algorithms["spanner-x"].size_exponent.over_k == 1
    assert not compare(results, results).regressed


def test_version_1_failure_loads():
    saved = load_failure(SAMPLES / "failure-v1.json")
    assert saved.graph == SavedGraph(2, [(0, 1, 1.0), (1, 0, math.inf)], ["a", "Zürich"])
    assert saved.finding.witness == Witness([0, 1], [0], 2.0, math.inf, 6.0)
    assert saved.candidate.function == "mine.py:cover"


@pytest.mark.parametrize("name", ["results.json", "new/folder/baseline.json.gz", "."])
def test_results_survive_a_round_trip(tmp_path, name):
    save_results(hostile_audit(), tmp_path / name)
    assert load_results(tmp_path / name) == hostile_audit()


def test_failure_keeps_every_bit_of_its_weights_and_parameters(tmp_path):
    weights = [0.1 + 0.2, 2.0**50 + 1, 5e-324, 2.0**500, math.inf]
    graph = SavedGraph(1, [(0, 0, weight) for weight in weights])
    saved = failure(graph=graph, params={"k": 2, "radius": math.inf}, seed=2**64 - 1)
    save_failure(saved, tmp_path / "f.json")
    loaded = load_failure(tmp_path / "f.json")
    assert loaded == saved
    assert type(loaded.params["k"]) is int


def test_layout_is_strict_json_with_the_version_first_and_a_record_a_line(tmp_path):
    results = audit(record("a"), failed("b", stretch=Spread(math.inf, 0, math.inf)))
    save_results(results, tmp_path)
    text = (tmp_path / "results.json").read_text()
    lines = [line.rstrip(",") for line in text.splitlines() if line.startswith('{"case"')]
    assert next(iter(json.loads(text, parse_constant=pytest.fail))) == "version"
    assert [from_data(Record, json.loads(line)) for line in lines] == results.records


def test_compressed_files_name_no_time_and_no_file(tmp_path):
    for name in ("a.json.gz", "b.json.gz", "plain.json"):
        save_results(audit(record()), tmp_path / name)
    packed = (tmp_path / "a.json.gz").read_bytes()
    assert packed == (tmp_path / "b.json.gz").read_bytes()
    assert packed[4:8] == bytes(4)
    assert gzip.decompress(packed) == (tmp_path / "plain.json").read_bytes()


def test_numpy_values_are_stored_as_plain_ones():
    witness = Witness(np.arange(2), [np.int32(3)], np.float32(0.5), np.float64("inf"))
    stored = json.loads(json.dumps(to_data(witness)))
    assert from_data(Witness, stored) == Witness([0, 1], [3], 0.5, math.inf)


def test_nan_is_null_where_optional_and_otherwise_refused_before_writing(tmp_path):
    assert to_data(Finding("valid", "", Witness(found=math.nan)))["witness"]["found"] is None
    save_results(audit(record()), tmp_path)
    with pytest.raises(ValueError, match="size: sd: NaN"):
        save_results(audit(record(size=Spread(1, math.nan, 1))), tmp_path)
    assert load_results(tmp_path) == audit(record())


def one_line_error(load, path):
    with pytest.raises(ValueError, match=path.name) as raised:
        load(path)
    assert str(raised.value).isprintable()
    return str(raised.value)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"version": 1', '"version": 99', "version 99, newer"),
        ('"version": 1', '"version": true', "no format version"),
        ('"n":100', '"n":"100"', "records[0].n: expected an integer, found '100'"),
        ('"n":100', '"n":true', "records[0].n: expected an integer"),
        ('"n":100', '"n":' + "9" * 400, "records[0].n: expected an integer"),
        ('"n":100,', "", "records[0]: missing field 'n'"),
        ('"findings"', '"find\\nings"', "unknown field 'find\\nings'"),
        ('"status":"failed"', '"status":"ok"', "records[1].status: expected passed or failed"),
        ('"seconds":0.5', '"seconds":NaN', "NaN is not a JSON value"),
        ('"seconds":0.5', '"seconds":"nan"', "expected a number"),
        ('"k":2', '"k":[2]', "records[0].params.k: expected"),
        ('"findings":[]', '"findings":"ab"', "records[0].findings: expected a list"),
        ('"params":{"k":2,"preset":"starved"}', '"params":[]', "params: expected an object"),
        ("[0,1,1.0]", "[0,1]", "failures[0].graph.edges[0]: expected a list of 3"),
        ('"randomized":false', '"randomized":0', "algorithms['spanner-x'].randomized"),
    ],
)
def test_a_wrong_field_is_named(tmp_path, old, new, said):
    path = tmp_path / "edited.json"
    path.write_text((SAMPLES / "results-v1.json").read_text().replace(old, new))
    assert said in one_line_error(load_results, path)


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b'{"version": 1}', b'{"version": 1, "rec', b"\x80\x81", b"[" * 100_000,
     gzip.compress(b"{}")[:-5], b"\x1f\x8bnonsense, not gzip"],
    ids=range(8),
)  # fmt: skip
def test_other_content_is_refused_in_one_line(tmp_path, content):
    (tmp_path / "bad.json").write_bytes(content)
    assert "not " in one_line_error(load_results, tmp_path / "bad.json")


def test_each_format_recognises_the_other():
    assert "is a saved failure, not" in one_line_error(load_results, SAMPLES / "failure-v1.json")
    assert "is a results file, not" in one_line_error(load_failure, SAMPLES / "results-v1.json")


def test_missing_files_are_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"results\.json"):
        load_results(tmp_path)
    with pytest.raises(IsADirectoryError):
        load_failure(tmp_path)


@pytest.mark.parametrize(
    ("graph", "said"),
    [
        (SavedGraph(2, [(0, 2, 1.0)]), "edge 0 joins 0 to 2"),
        (SavedGraph(2, [(0, 1, -1.0)]), "negative weight"),
        (SavedGraph(2, [], ["a"]), "1 labels"),
        (SavedGraph(-1, []), "graph.n is -1"),
    ],
)
def test_a_failure_must_hold_a_graph(tmp_path, graph, said):
    save_failure(replace(failure(), graph=graph), tmp_path / "f.json")
    assert said in one_line_error(load_failure, tmp_path / "f.json")


def test_from_data_names_the_class_when_the_whole_value_is_wrong():
    with pytest.raises(ValueError, match="Failure: expected an object"):
        from_data(Failure, [])
