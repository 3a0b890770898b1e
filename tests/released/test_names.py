"""Each names-COMMIT.txt lists all that the harness of a release offered. None changes.

A module is followed by its names and class members, indented. A function or a class has its
parameters, with ``...`` for inherited fields, and ``=`` marks an attribute that a method sets.
"""

import ast
import importlib
import inspect
import os
import pickle
import pkgutil
import re
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import pytest

import harness
from harness.deprecation import RenamedMember, RetiredMember
from harness.released.tables import MODULES, NAMES

RELEASES = ("13841e0", "72d1ea7", "921f417")
ROOT = Path(harness.__file__).parents[1]
CURRENT = sorted(
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for file in (ROOT / "harness").rglob("*.py")
    if file.name != "__main__.py" and "released" not in file.relative_to(ROOT).parts
)
# Only the interpreter that has graph-tool can import this.
CURRENT.remove(FOREIGN := "harness.oracles.graph_tool_server")


def listing(commit):
    modules = {}
    for line in Path(__file__).with_name(f"names-{commit}.txt").read_text().splitlines():
        if not line.startswith(" "):
            entries = modules[line] = []
        else:
            entries.append(line.strip())
    return modules


RELEASED = {}
for commit in RELEASES:
    for path, entries in listing(commit).items():
        RELEASED.setdefault(path, set()).update(entries)
del RELEASED[FOREIGN]


def quietly(function, *arguments):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments)


def check_warnings(caught):
    """Check that each warning points here, and names something of today's that warns no more."""
    for warning in caught:
        assert warning.category is DeprecationWarning
        assert warning.filename == __file__
        named = re.fullmatch(r"\S+ is deprecated; use (.+)", str(warning.message))[1]
        for replacement in named.split(" and "):
            assert "released" not in replacement
            assert exists(replacement), replacement


def exists(path):
    parent, _, name = path.rpartition(".")
    if path in CURRENT:
        return True
    with warnings.catch_warnings(action="error"):
        owner = pkgutil.resolve_name(parent)
        return hasattr(owner, name) or name in attributes_of(owner)


def attributes_of(cls):
    """Return the fields of a class, and the attributes that its methods set."""
    names = set()
    for base in (base for base in cls.__mro__ if base.__module__.startswith("harness")):
        nodes = ast.walk(ast.parse(textwrap.dedent(inspect.getsource(base))))
        stored = (n for n in nodes if isinstance(n, ast.Attribute) and type(n.ctx) is ast.Store)
        names |= {node.attr for node in stored} | inspect.get_annotations(base).keys()
    return names


def parameters_of(function):
    """Return the positional parameters in order, and all keywords, with the old ones declared."""
    called = function.__init__ if inspect.isclass(function) else function
    every = inspect.signature(function).parameters.values()
    positional = [one.name for one in every if one.kind <= one.POSITIONAL_OR_KEYWORD]
    if dropped := getattr(called, "dropped_field", None):
        positional.insert(*dropped)
    renames = getattr(called, "renamed_keywords", {})
    return positional, {*positional, *(one.name for one in every)}, renames


def definitions():
    """Yield the owner, name and value of all that today's modules and their classes define."""
    for path in CURRENT:
        module = importlib.import_module(path)
        for name, value in list(vars(module).items()):
            if getattr(value, "__module__", None) == path:
                yield module, name, value
                if inspect.isclass(value):
                    yield from ((value, *member) for member in list(vars(value).items()))


def check_parameters(function, listed, is_method):
    positional, keywords, renames = parameters_of(function)
    old = [renames.get(name, name) for name in listed.split(", ") if name]
    assert {name.lstrip("*") for name in old} - {"", "..."} <= keywords
    in_order = old[: next((i for i, name in enumerate(old) if name[0] == "*"), len(old))]
    if is_method:
        positional = positional[1:]
    if in_order[:1] == ["..."]:
        in_order = in_order[1:]
        positional = positional[positional.index(in_order[0]) :] if in_order else []
    if not getattr(function, "__match_args__", True):  # All its fields are keywords.
        return
    assert positional[: len(in_order)] == in_order


def run(script, *flags, env=None):
    command = [sys.executable, "-P", *flags, "-c", script]
    return subprocess.run(command, capture_output=True, text=True, env=env)


@pytest.mark.parametrize("commit", RELEASES)
def test_each_release_lists_its_names_members_and_parameters(commit):
    modules = listing(commit)
    assert len(modules) > 80
    assert sum(map(len, modules.values())) > 800
    assert "Truth.shortest_cycle()" in modules["harness.oracles.truth"]


@pytest.mark.parametrize("path", sorted(RELEASED.keys() - {*CURRENT, "harness.released"}))
def test_an_old_path_warns_and_names_current_modules(path, monkeypatch):
    quietly(importlib.import_module, path)
    monkeypatch.delitem(sys.modules, path)
    with pytest.warns(DeprecationWarning, match=f"^{path} is") as caught:
        module = importlib.import_module(path)
    check_warnings(caught)
    if isinstance(move := MODULES[path.removeprefix("harness.")], str):
        assert module is sys.modules[f"harness.{move}"]


@pytest.mark.parametrize("path", RELEASED)
def test_every_released_name_member_and_parameter_is_there(path):
    module = quietly(importlib.import_module, path)
    for entry in sorted(RELEASED[path]):
        name, member, listed = re.fullmatch(r"(\w+)\.?(\w*)(?: =|\((.*)\))?", entry).groups()
        is_current = name in vars(module) or (path == "harness" and name in harness.__all__)
        with warnings.catch_warnings(record=True, action="always") as caught:
            owner = value = getattr(module, name)
            assert bool(caught) != is_current or inspect.ismodule(value), entry
            if member and not hasattr(owner, member):
                assert member in attributes_of(owner), entry
            elif member:
                value = getattr(owner, member)
        check_warnings(caught)
        if listed is not None:
            found = inspect.getattr_static(owner, member) if member else None
            is_method = member and not isinstance(found, staticmethod | classmethod)
            try:
                check_parameters(value, listed, is_method)
            except AssertionError as error:
                error.add_note(entry)
                raise


def test_every_name_in_the_tables_warns():
    for path, names in NAMES.items():
        module = quietly(importlib.import_module, f"harness.{path}")
        for name in names.keys() - vars(module).keys():  # It may import a name that has moved.
            with pytest.warns(DeprecationWarning, match=f"{name} is deprecated") as caught:
                getattr(module, name)
            check_warnings(caught)


def test_every_name_that_a_module_declares_warns():
    modules = [importlib.import_module(path) for path in CURRENT]
    declared = [
        (module, name)
        for module in modules
        for name in getattr(vars(module).get("__getattr__"), "replacements", ())
    ]
    assert len(declared) > 5
    for module, name in declared:
        with pytest.warns(DeprecationWarning, match=f"{name} is deprecated") as caught:
            getattr(module, name)
        check_warnings(caught)


def test_every_old_member_warns():
    members = [one for one in definitions() if isinstance(one[2], RenamedMember | RetiredMember)]
    assert len(members) > 10
    for owner, name, _ in members:
        with pytest.warns(DeprecationWarning, match=f"{owner.__name__}.{name} is") as caught:
            getattr(owner, name)
        check_warnings(caught)


def test_every_old_keyword_warns_and_arrives_under_its_new_name():
    functions = [getattr(value, "__func__", value) for _, _, value in definitions()]
    functions = [one for one in functions if inspect.isfunction(one)]
    functions = [one for one in functions if hasattr(one, "renamed_keywords")]
    assert len(functions) > 20
    for function in functions:
        for old, new in function.renamed_keywords.items():
            with (
                pytest.warns(DeprecationWarning, match=rf"\({old}=\).*\({new}=\)") as caught,
                pytest.raises(TypeError, match=f"'surplus'|multiple values .* '{new}'"),
            ):
                function(None, **{old: None}, surplus=None)
            assert caught[0].filename == __file__
            assert new in inspect.signature(function).parameters


def test_no_process_of_an_ordinary_audit_runs_the_code_of_old_releases(tmp_path):
    log = tmp_path / "modules.txt"
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "def note(event, arguments):\n"
        "    if event == 'exec' and (file := getattr(arguments[0], 'co_filename', '')):\n"
        f"        with open({str(log)!r}, 'a') as log: print(os.getpid(), file, file=log)\n"
        "sys.addaudithook(note)\n"
    )
    script = f"""
import importlib, harness
for path in {CURRENT}: importlib.import_module(path)
for name in harness.__all__: getattr(harness, name)
harness.run_audit(candidate=lambda g: [], kind="spanner", stretch=3, family="hubs", jobs=1)
harness.run_audit(algorithm="girth-exact", family="hubs", jobs=1)
"""
    paths = os.pathsep.join([str(tmp_path), str(ROOT)])
    done = run(script, "-Werror::DeprecationWarning", env=os.environ | {"PYTHONPATH": paths})
    assert done.returncode == 0, done.stderr
    ran = [line.split(" ", 1) for line in log.read_text().splitlines()]
    ours = [(pid, Path(file).relative_to(ROOT)) for pid, file in ran if file.startswith(str(ROOT))]
    assert len({pid for pid, _ in ours}) >= 3  # These are the audit, a judge and a sandbox.
    assert not [file for _, file in ours if file.parts[1].startswith("released")]


def test_importing_the_harness_loads_nothing_heavy():
    script = (
        "import sys, harness; print({'roundtrip_algos', 'numpy', 'click'} & sys.modules.keys())"
    )
    assert run(script).stdout == "set()\n"


@pytest.mark.parametrize(
    ("script", "new"),
    [
        ("import harness; harness.moved.MOVES", ""),
        ("import harness.cli; harness.cli.audit.audit", ".cli.commands.audit_command"),
        ("import harness.checks.undirected.both_ways", ".checks.undirected"),
        ("from harness.run.judge import *; PATIENCE, Setup", ".audit.messages.Setup"),
        ("from harness.isolation.limits import *; Limits, Pace", ".runner.budgets.CostModel"),
    ],
)
def test_a_script_is_warned_at_its_own_line_by_default(script, new):
    done = run(f"\n{script}")
    assert done.returncode == 0, done.stderr
    assert re.search(rf"^<string>:2: DeprecationWarning: .* use harness{new}$", done.stderr, re.M)


@pytest.mark.parametrize(
    ("path", "heavy"), [("audit.judge", "numba"), ("checks.judging", "roundtrip_algos")]
)
def test_a_judges_imports_stay_light(path, heavy):
    assert run(f"import sys, harness.{path}; print({heavy!r} in sys.modules)").stdout == "False\n"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_pickle_of_an_old_name_loads():
    from harness.plan.cases import Case

    assert pickle.loads(b"charness.run.cases\nCase\n.") is Case


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("path", ["", ".run", ".cli", ".examiner", ".isolation.limits"])
def test_a_name_that_never_was_still_fails(path):
    assert not hasattr(importlib.import_module(f"harness{path}"), "nothing")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module(f"harness{path}.nothing")
