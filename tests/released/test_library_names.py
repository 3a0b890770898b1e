"""Each library-names-COMMIT.txt lists a release's modules and public names. None changes."""

import importlib
import pickle
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import roundtrip_algos
from roundtrip_algos.released import MOVES

RELEASES = ("13841e0", "72d1ea7", "921f417")
LIBRARY = Path(roundtrip_algos.__file__).parent
# Their replacements have other signatures.
ADAPTED = ("search_pruned", "undirected_rows")


def listing(commit):
    lines = Path(__file__).with_name(f"library-names-{commit}.txt").read_text().splitlines()
    return {path: names.split() for path, _, names in (line.partition(":") for line in lines)}


RELEASED = {}
for commit in RELEASES:
    for path, names in listing(commit).items():
        RELEASED.setdefault(path, set()).update(names)
CURRENT = sorted(
    ".".join(file.relative_to(LIBRARY.parent).with_suffix("").parts).removesuffix(".__init__")
    for file in LIBRARY.rglob("*.py")
)


def replacements(caught):
    """Return the replacements that the one warning names, and check that it points here."""
    (warning,) = caught
    assert warning.category is DeprecationWarning
    assert warning.filename == __file__
    return re.fullmatch(r"\S+ is deprecated; use (.+)", str(warning.message))[1].split(" and ")


def run(script, *flags):
    command = [sys.executable, "-P", *flags, "-c", script]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("commit", RELEASES)
def test_each_release_lists_its_names(commit):
    names = listing(commit)
    assert "girth" in names["roundtrip_algos"]
    assert sum(map(len, names.values())) > 200


@pytest.mark.parametrize("path", sorted(RELEASED.keys() - set(CURRENT)))
def test_an_old_path_warns_and_names_current_modules(path, monkeypatch):
    monkeypatch.delitem(sys.modules, path, raising=False)
    with pytest.warns(DeprecationWarning, match=f"^{path} is") as caught:
        module = importlib.import_module(path)
    new = replacements(caught)
    assert set(new) <= set(CURRENT)
    if isinstance(MOVES[path], str):
        assert module is sys.modules[new[0]]


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_is_current_or_warns_and_names_its_replacement(path):
    with warnings.catch_warnings(action="ignore"):
        module = importlib.import_module(path)
    for name in RELEASED[path]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            value = getattr(module, name)
        if name in vars(module):
            assert not caught, name
            continue
        home, _, new_name = replacements(caught)[0].rpartition(".")
        assert home in CURRENT
        replacement = vars(sys.modules[home])[new_name]
        assert value is replacement or name in ADAPTED


def test_the_library_itself_uses_no_old_name():
    script = f"import importlib\nfor path in {CURRENT}: importlib.import_module(path)"
    done = run(script, "-Werror::DeprecationWarning")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("script", "new"),
    [
        ("import roundtrip_algos.compiling", "jit.compiling"),
        ("from roundtrip_algos import fingerprint", "jit.fingerprint"),
        ("import roundtrip_algos as rt; rt.io.dimacs.read_dimacs", "io.formats.dimacs"),
        ("from roundtrip_algos.io.text import read_text", "io.text.lines.read_text"),
        ("from roundtrip_algos.io.answers import *; read_cover", "io.answers.readers.read_cover"),
        ("from roundtrip_algos.covers.klogk import *; cover, Plan", "covers.klogk.CoverPlan"),
        ("from roundtrip_algos.moved import MOVES, REDIRECTS", "released"),
    ],
)
def test_a_script_is_warned_at_its_own_line_by_default(script, new):
    done = run(f"\n{script}")
    assert done.returncode == 0, done.stderr
    pattern = rf"^<string>:2: DeprecationWarning: .* use roundtrip_algos\.{new}$"
    assert re.search(pattern, done.stderr, re.MULTILINE), done.stderr


def test_a_submodule_imports_without_the_homes_of_its_packages_old_names():
    script = "import sys; from roundtrip_algos.jit import compiling; print('numba' in sys.modules)"
    assert run(script).stdout == "False\n"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_pickle_of_an_old_name_loads():
    from roundtrip_algos.covers.klogk import CoverPlan

    assert pickle.loads(b"croundtrip_algos.covers.klogk\nPlan\n.") is CoverPlan


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_undirected_rows_still_returns_the_flags_alone():
    from roundtrip_algos.io.options import ReadOptions
    from roundtrip_algos.io.table.declarations import undirected_rows
    from roundtrip_algos.io.table.layout import find_layout

    text = "source,target,directed\na,b,1\nb,c,0\n"
    assert undirected_rows(text, find_layout(text, ReadOptions())).tolist() == [False, True]


@pytest.mark.parametrize("path", ["", ".io", ".jit", ".covers.klogk"])
def test_a_name_that_never_was_still_fails(path):
    assert not hasattr(importlib.import_module(f"roundtrip_algos{path}"), "nothing")
