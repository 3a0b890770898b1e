"""A long job tells how it is going, and can be stopped."""

import signal
import subprocess
import threading

import pytest

import roundtrip_algos as rt
from roundtrip_algos.progress import as_a_round, watched
from tests.support import COMMAND, generated

GRAPH = generated("sparse", n=600, law="uniform")


@pytest.mark.parametrize(
    "job",
    [
        lambda **more: rt.girth(GRAPH, "approx3", **more).length,
        lambda **more: rt.spanner(GRAPH, **more).edges.tolist(),
        lambda **more: rt.cover(GRAPH, 900, **more).size,
    ],
)
def test_a_watched_job_gives_the_same_answer_and_ends_with_all_done(job):
    told = []
    assert job(progress=told.append) == job()
    assert told[-1].share == 1


def test_a_callback_that_raises_ends_the_job_before_its_next_part():
    begun, may_go_on, ended = [], threading.Event(), threading.Event()

    def work():
        try:
            list(map(as_a_round(lambda part: begun.append(part) or may_go_on.wait(), 3), range(3)))
        finally:
            ended.set()

    def stop(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        watched(work, stop)
    may_go_on.set()
    ended.wait()
    assert len(begun) <= 1


def test_a_long_command_shows_progress_and_stops_at_ctrl_c(tmp_path):
    rt.write_graph(generated("big-hub", n=40_000), tmp_path / "hub.txt")
    with subprocess.Popen(
        [*COMMAND, "spanner", tmp_path / "hub.txt", "--method", "odd"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(line.startswith("Working") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().endswith("Interrupted.\n")
    assert process.returncode == 130
