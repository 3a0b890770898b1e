"""The tutorial's files are written, its edits made and its commands run, in its order."""

import os
import re
import subprocess
import sys
from pathlib import Path

from tests.support import ROOT

BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
WHO = {
    f"GIT_{role}_{part}": "test" for role in ("AUTHOR", "COMMITTER") for part in ("NAME", "EMAIL")
}


def steady(text):
    """Without times, and without the spacing that depends on them."""
    return " ".join(re.sub(r"[\d.]+ ?m?s\b|-{3,}", "", text).split())


def edit(file, lines):
    old, new = ("".join(line[1:] for line in lines if line[0] == sign) for sign in "-+")
    assert file.read_text().count(old) == 1
    file.write_text(file.read_text().replace(old, new))


def run(session, folder):
    env = (
        os.environ
        | WHO
        | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    )
    for command, _, quoted in (step.partition("\n") for step in re.split(r"(?m)^\$ ", session)[1:]):
        done = subprocess.run(
            command, shell=True, cwd=folder, env=env, capture_output=True, text=True
        )
        assert quoted or done.returncode == 0, done.stderr
        for passage in re.split(r"(?m)^ *\.\.\.\n", quoted):
            assert steady(passage) in steady(done.stdout), done.stdout + done.stderr
        yield done.stdout


def test_the_tutorial_does_what_it_says(tmp_path):
    printed = ""
    for kind, block in BLOCKS:
        name, *lines = block.splitlines(keepends=True)
        if kind == "console":
            printed += "".join(run(block, tmp_path))
        elif kind == "diff":
            edit(tmp_path / name[2:-1], lines)
        else:
            (tmp_path / name[2:-1]).write_text("".join(lines))
    assert steady((tmp_path / "test_mine.py").read_text()) in steady(printed)
