import pytest

from tests.algos.io.helpers import edges_of


def arrows(graph):
    return " ".join(sorted(f"{tail}>{head}" for tail, head, _ in edges_of(graph)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("digraph { a -> b -> c -> a }", "a>b b>c c>a"),
        ("digraph G {}", ""),
        ("DiGraph{a->{b;c}->d}", "a>b a>c b>d c>d"),
        (
            "digraph { subgraph cluster_x { a -> b subgraph { b -> a } } a:p:n -> c:s }",
            "a>b a>c b>a",
        ),
        ('digraph "my deps" { "x y" -> "say \\"}\\"" -> "x" + " y" }', 'say "}">x y x y>say "}"'),
        ("/* a -> z { */\n// }\n# 1\ndigraph\n{\n a -> b // b -> a\n}\n// }\n", "a>b"),
        ("digraph { a -> b; a -> b }", "a>b a>b"),
        ('digraph "" { "" -> q [weight = ""]; q->"" }', ">q q>"),
        ("strict digraph { a -> b; a -> b }", "a>b"),
        ('digraph { a [label=<<b>}</b> "x>] a -> a }', "a>a"),
        ('digraph { charset="latin1"; é -> charset -> "%1" }', "charset>%1 é>charset"),
        ('digraph { 0 [label="core"]; 1 [label="log"]; 0 -> 1 }', "core>log"),
        ('digraph { node [label="\\N"]; 0 -> 1 }', "0>1"),
    ],
)
def test_the_language(load, text, expected):
    loaded = load(text, "unnamed")
    assert arrows(loaded.graph) == expected
    assert not loaded.warnings


@pytest.mark.parametrize(
    ("body", "options", "weights"),
    [
        ('a -> b [weight=2.5]; b -> c [weight="4"]; c -> d', {}, [2.5, 4, 1]),
        ("a -> b; edge [weight=3]; b -> c; { edge [weight=5]; c -> d } d -> e", {}, [1, 3, 5, 3]),
        ("a -> b [penwidth=3, minlen=2]", {}, [1]),
        ("a -> b [penwidth=3, cost=7]", {}, [7]),
        ("a -> b [label=6]", {"weight": "label"}, [6]),
    ],
)
def test_weights(load, body, options, weights):
    assert load(f"digraph {{ {body} }}", **options).graph.weights.tolist() == weights


def test_a_vertex_without_edges_is_kept(load):
    assert load("digraph { alone; a -> b }").graph.labels == ("alone", "a", "b")


def test_the_extension_tells_below_a_long_comment(load):
    assert load("/*" + " licence\n" * 200 + "*/ digraph { a -> b }", "g.gv").graph.m == 1


def test_an_edge_list_may_have_the_extension(load):
    assert arrows(load("a b\nb a\n", "g.dot").graph) == "a>b b>a"


def test_an_undirected_graph_needs_both_directions(load, refusal):
    assert "--both-directions" in refusal("graph { a -- b }")
    assert arrows(load("graph { a -- b }", both_directions=True).graph) == "a>b b>a"


@pytest.mark.parametrize(
    ("body", "doubt"),
    [
        ("a -> b [dir=back]", "dir=back"),
        ("a -> b [style=invis]", "invis"),
        ("a -> 1b", "'1b'"),
        ('a -> b [weight="4"]; b -> a [minlen="2"]', "--unweighted"),
    ],
)
def test_what_may_mean_another_graph_is_a_warning(load, body, doubt):
    assert doubt in load(f"digraph {{ {body} }}").warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("digraph {\na -> b\nb -- a }", "line 3: the DOT is malformed or truncated (syntax error"),
        ("digraph {\na -> b", "truncated"),
        pytest.param(
            "digraph { x -> x\n" + " -> ".join(map(str, range(6000))) + " }",
            "line 2: Graphviz gives up",
            id="a long chain",
        ),
        ('digraph { a -> "b }', "truncated"),
        ("digraph { a -> b }\ndigraph { b -> a }", "line 2: more follows"),
        ("digraph { a -> b }\nb -> a }", "line 2: more follows"),
        ("digraph { a -> b [weight=-1] }", "--unweighted"),
        ("digraph { a -> b [cost=1]; b -> a }", "no 'cost' ('b' -> 'a')"),
    ],
)
def test_faults_are_named_and_nothing_else_is_printed(refusal, capfd, text, cause):
    assert cause in refusal(text)
    assert capfd.readouterr().err == ""
