"""The manual's examples run, its links lead somewhere, and it describes this version."""

import pkgutil
import re
import shlex
import shutil

import click
import pytest

import harness
import roundtrip_algos
from harness.cli import main, roundtrip
from harness.machine import library_versions
from tests.support import ROOT

PAGES = [
    *(ROOT / name for name in ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")),
    *sorted((ROOT / "docs").glob("*.md")),
]
SNIPPETS = {
    f"{page.name} {number}": snippet
    for page in PAGES
    if page.stem != "tutorial"  # which has a test of its own
    for number, snippet in enumerate(
        re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    )
}


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet_runs(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "reports/latest").mkdir(parents=True)
    shutil.copy(ROOT / "reports/baseline.json.gz", tmp_path / "reports/latest/results.json")
    monkeypatch.chdir(tmp_path)
    exec(SNIPPETS[name], names := {"__name__": "snippet"})
    for test in [value for key, value in names.items() if key.startswith("test_")]:
        tables = (mark.args[1] for mark in getattr(test, "pytestmark", ()))
        for parameters in next(tables, [pytest.param()]):
            test(*parameters.values)


def commands(page):
    """The arguments of each ``roundtrip`` command that a page shows as an example."""
    text = page.read_text().replace("\\\n", " ")
    lines = re.findall(r"^(?:    |\$ )roundtrip (.*)", text, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, tmp_path, monkeypatch):
    """Those that take long, or a file of the reader's own, are only parsed."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for name, *arguments in commands(page):
        command = roundtrip.commands[name]
        command.make_parser(click.Context(command)).parse_args(list(arguments))
        files = re.findall(r"examples/[\w./]+", " ".join(arguments))
        assert [file for file in files if not (tmp_path / file).exists()] == []
        if name == "list" or (files and name in ("girth", "spanner", "cover", "check")):
            assert main([name, *arguments]) == 0, arguments


def test_there_is_one_version():
    newest = re.search(r"^## (\S+)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)[1]
    assert newest == roundtrip_algos.__version__ == harness.__version__
    assert newest == library_versions()["roundtrip-harness"]


def test_each_hop_from_option_to_verdict_exists():
    page = (ROOT / "docs/development.md").read_text()
    hops = re.findall(r"^\| (\d+) \| `(\S+)\.py` `(\S+)` \|", page, re.MULTILINE)
    assert [int(number) for number, _, _ in hops] == list(range(1, len(hops) + 1))
    assert len(hops) > 30
    for _, file, name in hops:
        module = f"harness/{file}".removesuffix("/__init__").replace("/", ".")
        assert callable(pkgutil.resolve_name(f"{module}:{name}"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_has_its_target(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
