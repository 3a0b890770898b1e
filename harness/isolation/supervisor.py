"""The first thing that every child process runs: a supervisor that leaves nothing behind.

The process forks. The child does the work. The parent only waits, for the child to end or for the
lifeline to close, which happens however the owner dies, and then kills every descendant. It needs
no help from the child, which may be spinning in compiled code.
"""

from __future__ import annotations

import contextlib
import ctypes
import gc
import importlib
import os
import resource
import signal
import sys
import threading
from multiprocessing.connection import Connection
from typing import NoReturn

import psutil

_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36


def main(module: str, channel: int, lifeline: int) -> NoReturn:
    """Run ``module.serve(connection)`` under supervision."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _prctl(_SET_CHILD_SUBREAPER, 1)  # orphaned descendants stay ours, even in a new session
    worker = os.fork()
    if worker == 0:
        os.close(lifeline)
        os.set_inheritable(channel, False)
        os.setpgid(0, 0)
        _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        gc.set_threshold(50_000)  # a large answer is millions of small objects, in no cycle
        with contextlib.suppress(EOFError, ConnectionError):
            importlib.import_module(module).serve(Connection(channel))
        os._exit(0)

    def kill_when_cut() -> None:
        os.read(lifeline, 1)
        with contextlib.suppress(OSError):
            os.kill(worker, signal.SIGKILL)

    threading.Thread(target=kill_when_cut, daemon=True).start()
    status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
    _kill_descendants(worker)
    end_as(status)


def end_as(status: int) -> NoReturn:
    """End this process with the status or the signal of another, so that its owner can tell how."""
    if status < 0:
        with contextlib.suppress(OSError):
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)


def _kill_descendants(group: int) -> None:
    with contextlib.suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    while descendants := psutil.Process().children(recursive=True):
        for process in descendants:
            with contextlib.suppress(psutil.Error):
                process.kill()
        with contextlib.suppress(ChildProcessError):
            os.wait()


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value), 0, 0, 0)
