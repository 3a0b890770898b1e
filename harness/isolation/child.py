"""Start a child process that cannot outlive its owner, and watch its time and memory.

The standard process pools cannot end one stuck task, and leave their workers running when their
owner is killed. The harness runs code that may hang or start processes of its own, so it starts its
workers and sandboxes through ``Child``.

The process that is started is a supervisor, which forks the actual worker. The owner holds one end
of a pipe, the lifeline, and never writes to it. When that end closes, by ``close`` or by the
owner's death, the supervisor kills the worker and all its descendants.
"""

from __future__ import annotations

import contextlib
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from multiprocessing import Pipe
from pathlib import Path
from typing import IO, NamedTuple

import psutil

from harness.deprecation import RetiredMember
from harness.git import outside_any_hook
from harness.machine import require_posix

# The child gets this process's sys.path as its arguments. With Python's -P flag, that keeps it from
# importing whatever lies in the working folder.
_BOOT = (
    "import sys; module, channel, lifeline, *sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from harness.isolation.supervisor import main; main(module, int(channel), int(lifeline))"
)
_PROC_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()


class Look(NamedTuple):
    """A snapshot of a child's worker and all the processes that it started.

    ``resident`` is in bytes, and counts shared pages once for each process. ``wants_a_core`` says
    that some thread is running or ready to run, and so not asleep.
    """

    resident: int
    cpu_seconds: float
    wants_a_core: bool


class Child:
    """A supervised process that runs ``module.serve(connection)``.

    ``threads`` limits numba's threads there. The folders ``import_first`` go to the front of its
    ``sys.path``, and ``env`` is added to its environment.
    """

    def __init__(
        self,
        module: str,
        *,
        threads: int = 1,
        import_first: Sequence[str] = (),
        env: Mapping[str, str] | None = None,
        stdout: IO[bytes] | None = None,
        stderr: IO[bytes] | None = None,
        cwd: Path | None = None,
    ) -> None:
        require_posix()
        self.connection, childs_connection = Pipe()
        childs_lifeline, self._lifeline = Pipe(duplex=False)
        descriptors = (childs_connection.fileno(), childs_lifeline.fileno())
        settings = {
            "NUMBA_NUM_THREADS": str(threads),
            "OPENBLAS_NUM_THREADS": "1",
            "NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1",
        }
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                _BOOT,
                module,
                *map(str, descriptors),
                *import_first,
                *(str(Path(folder).absolute()) for folder in sys.path),
            ],
            stdin=subprocess.DEVNULL,
            stdout=stdout or subprocess.DEVNULL,
            stderr=stderr,
            pass_fds=descriptors,
            cwd=cwd,
            env=outside_any_hook() | settings | dict(env or {}),
            start_new_session=True,  # Ctrl-C then reaches only the owner.
        )
        childs_connection.close()
        childs_lifeline.close()

    def look(self) -> Look:
        """Take a snapshot of the processes, which is cheap enough to do many times a second."""
        resident = 0
        cpu = 0.0
        wants_a_core = False
        for process in self._processes():
            with contextlib.suppress(psutil.Error), process.oneshot():
                resident += process.memory_info().rss
                # These are its user and system time, and those of the children that it waited for.
                cpu += sum(process.cpu_times()[:4])
                wants_a_core = wants_a_core or _wants_a_core(process)
        return Look(resident, cpu, wants_a_core)

    def resident_bytes(self) -> int:
        """Return the memory held by the child and all that it started, counting each page once."""
        total = 0
        for process in self._processes():
            with contextlib.suppress(psutil.Error):
                total += _proportional_memory(process)
        return total

    def send_signal(self, pid: int, signal: int) -> bool:
        """Signal the process ``pid`` if it is one of this child's, and tell whether it was."""
        for process in self._processes():
            if process.pid == pid:
                with contextlib.suppress(psutil.Error):
                    process.send_signal(signal)
                    return True
        return False

    def _processes(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return list(_descendants(self._process.pid))
        return []

    def close(self) -> int:
        """End all the processes, and return the worker's exit status, or minus its signal."""
        self._lifeline.close()
        status = self._process.wait()
        self.connection.close()
        return status

    holds_over = RetiredMember("sandboxing", use="harness.isolation.child.Child.resident_bytes")


def _descendants(pid: int) -> Iterator[psutil.Process]:
    """Yield all the descendants of a process.

    Linux lists each thread's children, which is far quicker than psutil's scan of every process.
    """
    if not _PROC_LISTS_CHILDREN:
        yield from psutil.Process(pid).children(recursive=True)
        return
    for children in _read_thread_files(pid, "children"):
        for child in map(int, children.split()):
            with contextlib.suppress(psutil.Error):
                yield psutil.Process(child)
            yield from _descendants(child)


def _read_thread_files(pid: int, name: str) -> Iterator[bytes]:
    """Read one of the files that Linux has for each thread of a process."""
    with contextlib.suppress(OSError):
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with contextlib.suppress(OSError):
                yield (thread / name).read_bytes()


def _wants_a_core(process: psutil.Process) -> bool:
    """Tell whether any thread is running or waiting for a core. Linux lists each thread's state."""
    # In a `stat` file, the state is the letter that follows the program's name in parentheses.
    states = [stat.rpartition(b") ")[2][:1] for stat in _read_thread_files(process.pid, "stat")]
    return b"R" in states if states else process.status() == psutil.STATUS_RUNNING


def _proportional_memory(process: psutil.Process) -> int:
    """Return a process's memory. Linux divides shared pages among their users; macOS omits them."""
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:
        return int(process.memory_info().rss)
    return int(getattr(memory, "pss", memory.uss))
