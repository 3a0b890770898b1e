"""A child process with a connection to it, which dies with its owner and takes its own with it.

The standard pools cannot end one stuck task, and leave their workers running when they are killed.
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

# The child imports from where we did, not from whatever lies in the working folder.
_BOOT = (
    "import sys; module, channel, lifeline, *sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    "from harness.isolation.supervisor import main; main(module, int(channel), int(lifeline))"
)
_LISTS_CHILDREN = Path("/proc/thread-self/children").exists()


class Look(NamedTuple):
    """The state of a child and all that it started. Shared pages count in each process."""

    resident: int
    cpu_seconds: float
    wants_a_core: bool


class Child:
    """A supervised process that runs ``module.serve(connection)``."""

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
        self.connection, far_end = Pipe()
        watched, self._lifeline = Pipe(duplex=False)
        passed = (far_end.fileno(), watched.fileno())
        limits = {"NUMBA_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"}
        plain_errors = {"NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING": "1"}
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-c",
                _BOOT,
                module,
                *map(str, passed),
                *import_first,
                *(str(Path(folder).absolute()) for folder in sys.path),
            ],
            stdin=subprocess.DEVNULL,
            stdout=stdout or subprocess.DEVNULL,
            stderr=stderr,
            pass_fds=passed,
            cwd=cwd,
            env=outside_any_hook() | limits | plain_errors | dict(env or {}),
            start_new_session=True,  # Ctrl-C is for the owner to act on
        )
        far_end.close()
        watched.close()

    def look(self) -> Look:
        resident, cpu, wants_a_core = 0, 0.0, False
        for process in self._processes():
            with contextlib.suppress(psutil.Error), process.oneshot():
                resident += process.memory_info().rss
                cpu += sum(process.cpu_times()[:4])  # with the children that it has waited for
                wants_a_core = wants_a_core or _wants_a_core(process)
        return Look(resident, cpu, wants_a_core)

    def resident_bytes(self) -> int:
        """Return the memory held by the child and all that it started, counting each page once."""
        total = 0
        for process in self._processes():
            with contextlib.suppress(psutil.Error):
                total += _own_share(process)
        return total

    def _processes(self) -> list[psutil.Process]:
        with contextlib.suppress(psutil.Error):
            return list(_descendants(self._process.pid))
        return []

    def close(self) -> int:
        """End the whole tree. Returns the worker's exit status, or minus its signal."""
        self._lifeline.close()
        status = self._process.wait()
        self.connection.close()
        return status

    holds_over = RetiredMember("sandboxing", use="harness.isolation.child.Child.resident_bytes")


def _descendants(pid: int) -> Iterator[psutil.Process]:
    """Linux lists each thread's children, which is far quicker than looking at every process."""
    if not _LISTS_CHILDREN:
        yield from psutil.Process(pid).children(recursive=True)
        return
    for children in _of_each_thread(pid, "children"):
        for child in map(int, children.split()):
            with contextlib.suppress(psutil.Error):
                yield psutil.Process(child)
            yield from _descendants(child)


def _of_each_thread(pid: int, name: str) -> Iterator[bytes]:
    """Read one of the files that Linux has for each thread of a process."""
    with contextlib.suppress(OSError):
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with contextlib.suppress(OSError):
                yield (thread / name).read_bytes()


def _wants_a_core(process: psutil.Process) -> bool:
    """Tell whether any thread is running or waiting for a core. Linux lists each thread's state."""
    states = [stat.rpartition(b") ")[2][:1] for stat in _of_each_thread(process.pid, "stat")]
    return b"R" in states if states else process.status() == psutil.STATUS_RUNNING


def _own_share(process: psutil.Process) -> int:
    """Return a process's memory. Linux divides shared pages among their users; macOS omits them."""
    try:
        memory = process.memory_full_info()
    except psutil.AccessDenied:
        return int(process.memory_info().rss)
    return int(getattr(memory, "pss", memory.uss))
