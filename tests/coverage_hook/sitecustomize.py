"""Start coverage.py in every Python process of ``tox -e coverage``, and save it before a kill.

The harness ends its child processes with SIGKILL, which would lose all that they had measured. So
here a process first asks the one that it kills, and all below that, to save their data and end.
Python imports this file at start-up, because tox puts its folder on ``PYTHONPATH``.
"""

import atexit
import contextlib
import os
import signal
import time

SAVE_AND_END = signal.SIGUSR2
# A process that is spinning in compiled code never saves, and is killed after this long.
SECONDS_TO_SAVE = 2
kill_at_once = os.kill


def start():
    import coverage

    coverage.process_startup()
    # coverage.py turns off its own saving in a process that makes a Coverage object, as ours do.
    atexit.register(coverage.process_startup.coverage.save)
    signal.signal(SAVE_AND_END, save_and_end)
    os.kill = kill_after_saving


def save_and_end(number, frame):
    import coverage

    try:
        coverage.process_startup.coverage.save()
    finally:
        kill_at_once(os.getpid(), signal.SIGKILL)


def kill_after_saving(pid, number):
    if number == signal.SIGKILL and pid != os.getpid():
        import psutil

        with contextlib.suppress(psutil.Error):
            root = psutil.Process(pid)
            for process in [*reversed(root.children(recursive=True)), root]:
                with contextlib.suppress(psutil.Error):
                    ask_to_save(process)
        # The process has most likely ended by now, which is what the caller wanted.
        with contextlib.suppress(ProcessLookupError):
            kill_at_once(pid, number)
    else:
        kill_at_once(pid, number)


def ask_to_save(process):
    if not process.name().startswith(("python", "pytest", "roundtrip")):
        return
    process.send_signal(SAVE_AND_END)
    deadline = time.monotonic() + SECONDS_TO_SAVE
    while process.status() != "zombie" and time.monotonic() < deadline:
        time.sleep(0.005)


if __name__ == "sitecustomize":
    start()
