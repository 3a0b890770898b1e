import ast

from tests.mutants.edits import DIRECTIONS, drops, swaps
from tests.mutants.slack.sites import all_sites, sites_in

TEXT = """
def search(scratch, out, into, ρ):
    scratch.forward[ρ] += out.size
    back = 1
    return back
"""


def test_each_direction_is_swapped_in_one_place():
    assert sorted(mutant.name for mutant in swaps("direction", DIRECTIONS, "f.py", TEXT)) == [
        "f.py:3 scratch.backward[ρ] += out.size",
        "f.py:3 scratch.forward[ρ] += into.size",
    ]


def test_only_statements_with_an_effect_are_dropped():
    (mutant,) = drops("f.py", TEXT)
    assert [type(node) for node in ast.parse(mutant.source).body[0].body] == [
        ast.Pass,
        ast.Assign,
        ast.Return,
    ]


def test_slack_goes_on_one_side_of_an_ordering_and_on_a_radius():
    text = "def f(a, b):\n    radius = 2 * a\n    return g(radius + b, a + b) if a < b == 0 else 0"
    sites = sites_in("f.py", ast.parse(text))
    assert sorted(ast.unparse(site.node) for site in sites) == ["2 * a", "b", "radius + b"]


def test_a_slack_mutant_differs_from_the_library_in_one_factor():
    site = all_sites()[0]
    mutant = site.mutant(1 + 1e-9)
    assert mutant.source.count(" * 1.000000001") == 1
    assert ast.parse(mutant.source)
