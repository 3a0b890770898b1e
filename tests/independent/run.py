"""Audit the wrong mutants of ten independent implementations, and print the share caught.

Tune the harness on the tuning half only. The held-out half is a fair measure for as long as nobody
looks at its misses. An edit to an implementation deals its mutants into the halves anew.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.independent.differential import Subject, digest, mutants_of, wrong_among
from tests.independent.table import PROGRAMS
from tests.support import COMMAND, ROOT

FOLDER = ROOT / "reports/latest/independent"
FLAGS = ["--fail-fast", "--shrink-seconds=0", "--jobs=1", "--timeout=1", "--no-config"]


def audit(subject, seed, harness):
    """The outcome is "passed", "failed", or "error" if the audit reached neither verdict."""
    file = f"{subject.program.name}.py"
    flags = [f"--candidate={file}:{subject.program.kind}", *subject.program.flags, *FLAGS]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, file).write_text(subject.source)
        done = subprocess.run(
            [*COMMAND, "audit", *flags, f"--seed={seed}"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(harness)},
            capture_output=True,
            text=True,
        )
    if done.returncode == 1 and any(line.startswith("FAIL") for line in done.stdout.splitlines()):
        return "failed"
    return "error" if done.returncode else "passed"


class Log:
    """The outcomes under one harness. An edit to its source starts a new log."""

    def __init__(self, harness):
        sources = [path.read_bytes() for path in sorted(harness.glob("harness/**/*.py"))]
        if not sources:
            sys.exit(f"{harness} is not a checkout of this project.")
        self.harness, self.path = harness, FOLDER / f"log-{digest(sources, FLAGS)}.jsonl"
        self.path.touch()
        rows = map(json.loads, self.path.read_text().splitlines())
        self.known = {(key, seed): outcome for key, seed, outcome in rows if outcome != "error"}

    def outcome(self, subject, seed):
        if not (outcome := self.known.get((subject.key, seed))):
            outcome = audit(subject, seed, self.harness)
            with self.path.open("a") as log:
                print(json.dumps([subject.key, seed, outcome]), file=log)
        return outcome


def wrong_mutants(half):
    total, wrong = 0, []
    for program in PROGRAMS:
        mutants = [mutant for mutant in mutants_of(program) if mutant.half == half]
        total += len(mutants)
        wrong += wrong_among(program, mutants, FOLDER / "wrong.json")
    print(f"Of the {total} mutants in the {half} half, {len(wrong)} are wrong.", flush=True)
    return wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=["tuning", "held-out"], default="tuning")
    parser.add_argument("--right", action="store_true", help="audit the unmutated ten instead")
    parser.add_argument("--seed", type=int, action="append", help="the audit's seed; repeatable")
    parser.add_argument("--jobs", type=int, default=1, help="audits at a time")
    parser.add_argument("--harness", type=Path, default=ROOT, help="the checkout that audits")
    parser.add_argument("--show-misses", action="store_true", help="list held-out misses too")
    options = parser.parse_args()
    FOLDER.mkdir(parents=True, exist_ok=True)
    log, status = Log(options.harness.resolve()), 0
    if options.right:
        subjects, wanted = [Subject(p, p.name, p.source) for p in PROGRAMS], "passed"
    else:
        subjects, wanted = wrong_mutants(options.half), "failed"
    for seed in options.seed or [0]:
        with ThreadPoolExecutor(options.jobs) as pool:
            outcomes = list(pool.map(partial(log.outcome, seed=seed), subjects))
        if options.right or options.half == "tuning" or options.show_misses:
            for subject, outcome in zip(subjects, outcomes, strict=True):
                if outcome != wanted:
                    print(f"{outcome}: {subject.name}")
        good, errors = outcomes.count(wanted), outcomes.count("error")
        print(
            f"Seed {seed}: {good} of {len(subjects)} {'passed' if options.right else 'caught'} "
            f"({good / len(subjects):.1%}), and {errors} audits reached no verdict.",
            flush=True,
        )
        if errors or (options.right and good < len(subjects)):
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
