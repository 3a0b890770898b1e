"""Audit each mutant with the quick suite, and search long among those that survive it.

A survivor that the long search shows to be wrong is a gap in the suite, and fails this run. With
`slack` as the first argument, the mutants of tests/mutants/slack/ are audited instead.
"""

import argparse
import hashlib
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tabulate import tabulate

from harness.storage import load_results
from tests.mutants.edits import chosen_mutants
from tests.support import COMMAND, ROOT
from tests.wrong.run import SOURCE

OUTCOMES = ("caught", "harmless", "MISSED")
SHARED, MORE_ALGORITHMS = ("search/", "reductions/"), 2
# The search's graphs are small, so it would otherwise call every edit to these steps harmless.
WITHOUT_SIZE_GATES = {
    "spanners/thin.py": "LEAST_VERTICES_FOR_HUBS = LEAST_WORLD = 0",
    "cycles/exact.py": "_PASSES_WORTH_A_CUT, _WIDEST_CUT = 0, 9.0",
    "cycles/_deletion.py": "_PASSES, _PASSES_WORTH_A_CUT, _WIDEST_CUT = 0.5, 0, 9.0",
}


def probe(*arguments, env):
    command = [sys.executable, "-P", "-W", "ignore", ROOT / "tests/mutants/probe.py", *arguments]
    env = env | {"NUMBA_DISABLE_JIT": "1"}
    return subprocess.run(command, env=env, capture_output=True, text=True).stdout.strip()


class Trial:
    def __init__(self, options, folder):
        self.options, self.survey = options, Path(folder, "survey.json")
        self.survey.write_text(probe(env=os.environ))
        self.lines = {
            name: set(s["lines"]) for name, s in json.loads(self.survey.read_text()).items()
        }
        self.env = os.environ | {"NUMBA_CACHE_DIR": str(options.log.with_name("cache").resolve())}
        earlier = options.log.read_text().splitlines() if options.resume else []
        self.done = {row["key"]: row for row in map(json.loads, earlier)}
        options.log.parent.mkdir(parents=True, exist_ok=True)
        options.log.write_text("".join(f"{line}\n" for line in earlier))

    def __call__(self, mutant):
        key = hashlib.sha256(mutant.source.encode()).hexdigest()[:12]
        if key in self.done and self.done[key]["outcome"] != "MISSED":
            return self.done[key]
        with tempfile.TemporaryDirectory() as folder:
            package = Path(folder, "roundtrip_algos")
            shutil.copytree(SOURCE, package)
            (package / mutant.file).write_text(mutant.source)
            env = self.env | {"PYTHONPATH": folder}
            near = self._algorithms_near(mutant, key)
            algorithm = near[0] if len(near) == 1 else self._changed(near, env) or near[0]
            outcome, finding = self._judge(algorithm, folder, env)
            is_open = outcome == "harmless" and mutant.file.startswith(SHARED)
            if is_open and (other := self.caught_elsewhere(near, algorithm, env)):
                outcome, (algorithm, finding) = "caught", other
        row = {"key": key, "kind": mutant.kind, "mutant": mutant.name, "algorithm": algorithm}
        row |= {"outcome": outcome, "finding": finding}
        with self.options.log.open("a") as log:
            print(json.dumps(row), file=log)
        print(f"{outcome}: {mutant.name} ({algorithm}) {finding}", file=sys.stderr, flush=True)
        return row

    def _judge(self, algorithm, folder, env):
        families = [f"--family={family}" for family in self.options.family]
        if finding := first_failure(
            algorithm, folder, env, "--ladder", self.options.ladder, *families
        ):
            return "caught", finding
        for file, line in WITHOUT_SIZE_GATES.items():
            with Path(folder, "roundtrip_algos", file).open("a") as source:
                print(line, file=source)
        long = ["--family", "search", "--search", str(self.options.search), "--seed", "1"]
        finding = first_failure(algorithm, folder, env, *long)
        return "MISSED" if finding else "harmless", finding

    def caught_elsewhere(self, near, tried, env):
        """Shared code may be harmless to one algorithm, and break another."""
        for _ in range(MORE_ALGORITHMS):
            near = near[near.index(tried) + 1 :]
            if not (tried := near and self._changed(near, env)):
                break
            if finding := first_failure(tried, env["PYTHONPATH"], env, "--ladder", "0"):
                return tried, finding
        return None

    def _changed(self, names, env):
        return probe(self.survey, *names, env=env)

    def _algorithms_near(self, mutant, key):
        """Those that run its line, or at least its file."""
        place, names = f"{mutant.file}:{mutant.line}", list(self.lines)
        random.Random(key).shuffle(names)
        # The others are built on these, and take longer to show the same.
        names.sort(key=lambda name: name.endswith(("log", "logk")) and not name.startswith("cover"))
        return [n for n in names if place in self.lines[n]] or [
            n for n in names if any(line.startswith(mutant.file) for line in self.lines[n])
        ]


def first_failure(algorithm, folder, env, *more):
    """What failed first, or nothing."""
    options = ["--algorithm", algorithm, "--jobs", "1", "--fail-fast", "--shrink-seconds", "0"]
    options += ["--no-config", "--out", "out", *more]
    done = subprocess.run(
        [*COMMAND, "audit", *options], cwd=folder, env=env, capture_output=True, text=True
    )
    if done.returncode not in (0, 1):
        raise RuntimeError(done.stderr)
    failed = [r for r in load_results(Path(folder, "out")).records if r.status == "failed"]
    if done.returncode and not failed:
        return "no case was tested"
    return f"{failed[0].findings[0].kind} in {failed[0].family}" if failed else ""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=12, help="mutants of each kind that is sampled")
    parser.add_argument("--only", action="append", help="edit the paths that begin so; repeatable")
    parser.add_argument("--family", action="append", default=[], help="audit only these families")
    parser.add_argument("--seed", type=int, default=0, help="which are sampled")
    parser.add_argument("--search", type=int, default=6_000, help="runs of the long search")
    parser.add_argument("--ladder", default="4400", help="the top rung")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--log", type=Path, default=Path("reports/latest/mutants/log.jsonl"))
    parser.add_argument("--resume", action="store_true", help="try only the missed and the untried")
    options = parser.parse_args()
    mutants = chosen_mutants(options.each, options.seed, options.only or [""])
    random.Random(options.seed).shuffle(mutants)
    print(f"Trying {len(mutants)} mutants.", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(Trial(options, folder), mutants))
    counts = Counter((row["kind"], row["outcome"]) for row in rows)
    kinds = sorted({row["kind"] for row in rows})
    print(
        tabulate(
            [[kind, *(counts[kind, o] for o in OUTCOMES)] for kind in kinds], ["edit", *OUTCOMES]
        )
    )
    missed = [row for row in rows if row["outcome"] == "MISSED"]
    for row in missed:
        print(f"MISSED {row['mutant']} ({row['algorithm']}): {row['finding']}")
    print(f"{len(rows) - len(missed)} passed, {len(missed)} failed")
    return 1 if missed else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["slack"]:
        from tests.mutants.slack import run

        sys.exit(run.main(sys.argv[2:]))
    sys.exit(main())
