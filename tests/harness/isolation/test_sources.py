"""An edit to any file of a candidate is noticed, so that no audit mixes two programs."""

import sys

import pytest

from harness.audit.messages import audited_source
from harness.records import Candidate
from tests.support import roundtrip

FILES = {
    "mine.py": "import numpy\ndef spanner(g):\n    from parts import search",
    "parts/__init__.py": "",
    "parts/__main__.py": "from . import search",
    "parts/search.py": "from .heap import push",
    "parts/heap.py": "",
    "run.sh": '#!/bin/sh\nexec "$(dirname "$0")"/solver',
    "solver": "\0compiled",
    "log.txt": "",
    "other.py": "",
}


@pytest.mark.parametrize(
    ("how", "edited"),
    [
        ({"function": "mine.py:spanner"}, "parts/heap.py"),
        ({"command": "./solver --log log.txt"}, "solver"),
        ({"command": "./run.sh"}, "solver"),
        ({"command": "sh -c 'cat | ./solver'"}, "solver"),
        ({"command": f"{sys.executable} mine.py"}, "mine.py"),
        ({"command": f"{sys.executable} mine.py"}, "parts/heap.py"),
        ({"command": f"{sys.executable} -m parts"}, "parts/heap.py"),
    ],
)
def test_the_digest_follows_the_candidates_files_and_no_others(tmp_path, monkeypatch, how, edited):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755 if name in ("run.sh", "solver") else 0o644)
    candidate = Candidate("spanner", 1, **how)
    before = audited_source(candidate)
    for name in ("log.txt", "other.py"):
        (tmp_path / name).write_text("# edited")
    assert audited_source(candidate) == before
    (tmp_path / edited).write_text(FILES[edited] + "\n# edited")
    assert audited_source(candidate) != before


def test_resume_refuses_after_an_edit_to_a_module_found_only_at_run_time(tmp_path):
    (tmp_path / "hidden").mkdir()
    (tmp_path / "hidden/part.py").write_text("def edges(g): return range(g.m)")
    (tmp_path / "mine.py").write_text(
        "import importlib, os, psutil, signal, sys, time\n"
        "def spanner(g):\n"
        "    sys.path.append('hidden')\n"
        "    if g.n == 60 and not os.path.exists('stopped'):\n"
        "        open('stopped', 'w').close()\n"
        "        psutil.Process().parents()[3].terminate()\n"
        "        time.sleep(60)\n"
        "    return importlib.import_module('pa' + 'rt').edges(g)\n"
    )
    audit = ["audit", "--candidate", "mine.py:spanner", "--kind", "spanner", "--stretch", 1]
    audit += ["--family", "degenerate", "--family", "hubs", "--jobs", 1]
    assert roundtrip(*audit, cwd=tmp_path).returncode == 130
    (tmp_path / "hidden/part.py").write_text("def edges(g): return []")
    done = roundtrip(*audit, "--resume", cwd=tmp_path)
    assert done.returncode == 2
    assert "part.py has changed" in done.stderr
    (tmp_path / "hidden/part.py").write_text("def edges(g): return range(g.m)")
    assert "1 are done" in roundtrip(*audit, "--resume", cwd=tmp_path).stderr
