import pytest

from roundtrip_algos.io.table import edgelist
from tests.algos.io.helpers import edges_of

NUMBERED = [(1, 2, 1.5), (2, 3, 2), (3, 1, 0.25)]
NAMED = [("New York", "Zürich", 1.5), ("Zürich", "New York", 2)]

NUMBERED_FORMS = {
    "spaces": "1 2 1.5\n2 3 2\n3 1 0.25\n",
    "aligned": "  1   2  1.5\n  2   3  2\n  3   1  0.25",
    "tabs": "1\t2\t1.5\n2\t3\t2\n3\t1\t0.25\n",
    "doubled tabs": "1\t\t2\t1.5\n2\t\t3\t2\n3\t\t1\t0.25\n",
    "spaces and tabs": "1 2\t1.5\n2 3\t2\n3 1\t0.25\n",
    "commas": "1,2,1.5\n2,3,2\n3,1,0.25\n",
    "commas and spaces": "1, 2, 1.5\n2, 3, 2\n3, 1, 0.25\n",
    "trailing commas": "1,2,1.5,\n2,3,2,\n3,1,0.25,\n",
    "pipes": "1|2|1.5\n2|3|2\n3|1|0.25\n",
    "semicolons": "1;2;1.5\n2;3;2\n3;1;0.25\n",
    "semicolons and decimal commas": "from;to;cost\n1;2;1,5\n2;3;2\n3;1;0,25\n",
    "headerless decimal commas": "1;2;1,5\n2;3;2,0\n3;1;0,25\n",
    "spaces and decimal commas": "1 2 1,5\n2 3 2\n3 1 0,25\n",
    "quoted decimal commas": '1,2,"1,5"\n2,3,2\n3,1,"0,25"\n',
    "separator hint": "sep=;\nsource;target;weight\n1;2;1,5\n2;3;2\n3;1;0,25\n",
    "all quoted": '"source","target","weight"\n"1","2","1.5"\n"2","3","2"\n"3","1","0.25"\n',
    "comments": "# a, b; c\n1 2 1.5 # first\n% more\n2 3 2\n// last\n3 1 0.25\n",
    "blank rows": "\n\nsource,target,weight\n\n1,2,1.5\n,,\n2,3,2\n  \n3,1,0.25\n,,\n",
    "title": "Roads, as of May\n\nsource,target,weight\n1,2,1.5\n2,3,2\n3,1,0.25\n",
    "padded titles": "Roads,,\nExported,2024,\nfrom,to,cost\n1,2,1.5\n2,3,2\n3,1,0.25\n",
    "title without header": "My roads\n1 2 1.5\n2 3 2\n3 1 0.25\n",
    "any case and order": "LENGTH,To,From\n1.5,2,1\n2,3,2\n0.25,1,3\n",
    "units": "From Node\tTo Node\tLength (km)\n1\t2\t1.5\n2\t3\t2\n3\t1\t0.25\n",
    "unusual header": "a,b,minutes\n1,2,1.5\n2,3,2\n3,1,0.25\n",
    "short header": "v u w\n2 1 1.5\n3 2 2\n1 3 0.25\n",
    "commented header": "# weight src dst\n1.5 1 2\n2 2 3\n0.25 3 1\n",
    "extra columns": "id,source,lanes,target,weight,note\n7,1,2,2,1.5,x\n8,2,2,3,2\n9,3,1,1,.25,\n",
    "weight beats cost": "source,target,cost,weight\n1,2,9,1.5\n2,3,9,2\n3,1,9,0.25\n",
    "pandas index": ",source,target,weight\n0,1,2,1.5\n1,2,3,2\n2,3,1,0.25\n",
    "note on two lines": 'from,to,cost,note\n1,2,1.5,"a\n9,9,9"\n2,3,2,\n3,1,0.25,\n',
    "comma in a title": "Roads, May\n1;2;1,5\n2;3;2,0\n3;1;0,25\n",
    "year in a title": "2024 road network\nfrom to cost\n1 2 1.5\n2 3 2\n3 1 0.25\n",
    "semicolons in notes": "from,to,cost,note\n1,2,1.5,a;b\n2,3,2,c;d\n3,1,0.25,e;f\n",
    "mixed header names": "dest,from,cost\n2,1,1.5\n3,2,2\n1,3,0.25\n",
    "ids as floats": "1,2.0,1.5\n2,3.0,2\n3,1.000000e+00,0.25\n",
    "exponents": "1 2 15e-1\n2 3 2.0E+00\n3 1 +.25\n",
    "konect": "% asym posweighted\n% 3 3 3\n1 2 1.5 99\n2 3 2 99\n3 1 0.25 99\n",
    "networkx": "1 2 {'weight': 1.5}\n2 3 {'x': 'y', 'weight': 2}\n3 1 {'weight': np.float64(.25)}",
}
NAMED_FORMS = {
    "csv": "source,target,weight\nNew York,Zürich,1.5\nZürich,New York,2\n",
    "headerless csv": "New York, Zürich, 1.5\nZürich, New York, 2\n",
    "tsv": "New York\tZürich\t1.5\nZürich\tNew York\t2\n",
    "quoted": '"New York" Zürich 1.5\n"Zürich" "New York" 2\n',
    "single quotes": "'New York' Zürich 1.5\nZürich 'New York' 2\n",
    "other language": "Straßen\nVon;Nach;Dauer\nNew York;Zürich;1,5\nZürich;New York;2\n",
}


@pytest.mark.parametrize("form", NUMBERED_FORMS)
def test_numbered_forms_give_one_graph(load, form):
    graph = load(NUMBERED_FORMS[form]).graph
    assert edges_of(graph) == NUMBERED
    assert list(graph.labels) == [1, 2, 3]


@pytest.mark.parametrize("form", NAMED_FORMS)
def test_named_forms_give_one_graph(load, form):
    assert edges_of(load(NAMED_FORMS[form]).graph) == NAMED


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1 0\n0 2\n", [0, 1, 2]),
        ("10 9\n9 2\n", [2, 9, 10]),
        ("5 -3\n", [-3, 5]),
        (f"{2**62} 7\n{-(2**63)} 7\n", [-(2**63), 7, 2**62]),
        (f"{10**30 + 1} {10**30}\n", [10**30, 10**30 + 1]),
        ("u v\nv w\n", ["u", "v", "w"]),
        ("p a 1\na c 2\nc p 3\n", ["p", "a", "c"]),
        ("NA nan\nnan inf\n", ["NA", "nan", "inf"]),
        ('"a,b","say ""hi"""\n', ["a,b", 'say "hi"']),
        ('7 "7.0"\n', ["7", "7.0"]),
        ("1.0 1.5\n", ["1.0", "1.5"]),
        ("C#,O'Neil\n", ["C#", "O'Neil"]),
    ],
)
def test_labels(load, text, labels):
    assert list(load(text).graph.labels) == labels


@pytest.mark.parametrize("other", ["007", "+7"])
def test_spellings_of_a_number_stay_apart_and_are_reported(load, other):
    loaded = load(f"7 {other} 1\n{other} 7 1\n")
    assert loaded.graph.labels == ("7", other)
    assert "different vertices" in loaded.summary


def test_options_pick_columns_by_name_or_number(load):
    text = "Fares\nkm,b,a,euro\n5,2,1,7\n"
    assert edges_of(load(text, source="A", target="b", weight="euro").graph) == [(1, 2, 7)]
    assert edges_of(load(text, source=3, target="2", weight=1).graph) == [(1, 2, 5)]
    assert edges_of(load("from,to\n1,2\n", source="to").graph) == [(2, 1, 1)]


def test_summary_says_what_was_read(load):
    assert load("from,to,cost\na,b,1\n", "g.csv").summary == (
        "2 vertices, 1 edge (csv); weight: column 3 ('cost')"
    )
    assert load("1 2\n2 1\n").summary == "2 vertices, 2 edges (edgelist); all weights are 1"
    assert "line 1 is an edge (--header" in load("Boss,Worker\nAnn,Bob\nBob,Ann\n").summary


@pytest.mark.parametrize(
    ("text", "flag", "options", "edge"),
    [
        ("from,to,cost,length\n1,2,3,4\n", "--weight", {"weight": "length"}, (1, 2, 4)),
        ("from,to,timestamp\n1,2,1700000000\n", "--unweighted", {"unweighted": True}, (1, 2, 1)),
        ("e,a,b,cost\n0,1,2,3\n", "--source", {"source": "a", "target": "b"}, (1, 2, 3)),
        ('1,2,"1,234"\n', "--decimal", {"decimal": "comma"}, (1, 2, 1.234)),
        ('1,2,"1,234"\n', "--decimal", {"decimal": "point"}, (1, 2, 1234)),
        ("1;2;1.234\n", "--decimal", {"decimal": ","}, (1, 2, 1234)),
        ("Road map 2024\n1 2 3\n", "--header", {"header": True}, (1, 2, 3)),
        ("x y 5\n1 2 3\n", "--no-header", {"header": False}, ("x", "y", 5)),
        ("start end\nend start\n", "--no-header", {"header": False}, ("start", "end", 1)),
        ("to,x,cost\n2,1,3\n", "--source", {"source": "x"}, (1, 2, 3)),
        ("1:2:3\n", "--delimiter", {"delimiter": ":"}, (1, 2, 3)),
        (f"1 2 {2**53 + 1}\n", "--round-weights", {"round_weights": True}, (1, 2, 2**53)),
        ("1 2 1e-999\n", "--round-weights", {"round_weights": True}, (1, 2, 0)),
    ],
)
def test_an_ambiguity_names_the_flag_that_settles_it(load, refusal, text, flag, options, edge):
    assert flag in refusal(text)
    assert edges_of(load(text, **options).graph)[0] == edge


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("1;2;1.234,5\n2;1;2.000\n", [1234.5, 2000]),
        ('1,2,"1,234.5"\n2,1,"2,000"\n', [1234.5, 2000]),
        ("1\t2\t1 234\n2\t1\t5\n", [1234, 5]),
        (f"1 2 inf\n2 1 {2**60}\n1 1 1e23\n", [float("inf"), 2**60, 1e23]),
    ],
)
def test_weight_spellings(load, text, weights):
    assert load(text).graph.weights.tolist() == weights


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n2,1,\n", "line 2: the weight is empty"),
        ("1\t2\t3\n2\t1\t\n", "line 2: the weight is empty"),
        ("from,to,cost\n1,2\n", "line 2: the weight is empty"),
        ("a,b,\nb,a,1\n", "line 1: the weight is empty"),
        ("1 2 3\n2 1\n", "line 2: 2 space-separated fields where line 1 has 3"),
        ("1 2\n2 1 3\n3 1 3\n", "line 2: 3 space-separated fields where line 1 has 2"),
        ("from,to,cost\n1,2,3,5\n", "line 2: 4 comma-separated fields where the header has 3"),
        ("1,2,3\n,1,3\n", "line 2: the source is empty"),
        ("# c\n\n1 2 3\n2 1 -4\n", "line 4: the weight '-4' is negative"),
        ("1 2 nan\n", "line 1: the weight is NaN"),
        ("1 2 far\n2 1 3\n", "line 1: the weight 'far' is not a number"),
        ("a b far\nb a 3\n", "line 1: the weight 'far' is not a number"),
        ("1 2 1_0\n", "not a number"),
        ("1;2;1,5\n2;1;2.5\n", "line 2: the weight '2.5' is not a number with a decimal comma"),
        ("1 2 inf\n2 1 1e999\n", "line 2: the weight '1e999' is too large"),
        ("1 2 1e308\n2 1 1e308\n", "overflow"),
        ('a,b,1\n"c,d,1\n', "line 2: a quote is never closed"),
        ("from,to\na,b\nfrom,to\nb,a\n", "line 3: the header is repeated"),
        ("a,#b,1\n#b,a,1\n", "line 2: '#b' is a vertex but begins a comment"),
        ("# Nodes: 3 Edges: 3\n1\t2\n2\t3\n", "line 1: the header promises 3 edges"),
        ("% asym unweighted\n% 3 3 3\n1 2\n", "line 2: the header promises 3 edges"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "adjacency matrix"),
        (",a,b\na,0,1\nb,1,0\n", "adjacency matrix"),
        ("source,weight,note\na,1,x\n", "unclear which columns"),
        ('{"nodes": []}', "JSON"),
        (" \n", "empty"),
    ],
)
def test_faults_are_named(refusal, text, cause):
    assert cause in refusal(text)


def test_an_unknown_column_lists_the_known_ones(refusal):
    assert "'from', 'to', 'cost'" in refusal("from,to,cost\n1,2,3\n", weight="time")
    assert "three different" in refusal("from,to,cost\n1,2,3\n", weight="to")


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a b,c\nc,a\u00a0b\n", "'a b' and 'a\\xa0b' are different vertices"),
        ("1 2\n2 x\n", "vertex ids are text, because of 'x'"),
        ("1.0 2\n", "ids such as '1.0' are read as integers"),
        ("3 3\n10 20\n20 30\n30 10\n", "--header if it counts vertices and edges"),
        ("from,to\n#a,#b\n", "skipped 1 comment shaped like an edge"),
        ("Roads\nfrom;to;cost\n1;2;1,234\n", "decimal commas; skipped the title above line 2"),
        ("1 2 3 4\n", "edges run from column 1 to column 2, of 4 columns"),
    ],
)
def test_summary_reports_each_assumption(load, text, note):
    assert note in load(text).summary


def test_snap(load):
    text = "# Directed graph: x.txt\n# Nodes: 2 Edges: 2\n# FromNodeId\tToNodeId\n0\t9\n9\t0\n"
    assert edges_of(load(text).graph) == [(0, 9, 1), (9, 0, 1)]


def test_a_header_alone_is_an_empty_graph(load):
    assert load("source,target,weight\n").graph.m == 0


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("stride", [1, 3, 10**12])
def test_a_long_plain_table_reads_alike_in_bulk_and_by_row(load, monkeypatch, separator, stride):
    edges = [(e % 977 * stride, e * e % 1009 * stride, e / 1e7) for e in range(15_000)]
    text = "".join(separator.join(map(str, edge)) + "\n" for edge in edges) + "# end\n"
    with monkeypatch.context() as patch:
        patch.delattr(edgelist, "_read_rows")
        in_bulk = load(text).graph
    monkeypatch.setattr(edgelist, "read_bulk", lambda *_: None)
    by_row = load(text).graph
    assert edges_of(in_bulk) == edges_of(by_row) == edges
    assert list(in_bulk.labels) == list(by_row.labels)


def test_a_fault_deep_in_a_long_table_has_its_line(refusal):
    assert "line 60001:" in refusal("10 20 30\n" * 60_000 + "1 2 -1\n")
