"""Run a command, and write its CPU seconds and peak memory to a file descriptor.

This file is run as a script: ``python -I -S meter.py DESCRIPTOR COMMAND...``. The system counts the
memory of a parent into the peak of each process that it starts, so the parent has to be small.
"""

import contextlib
import os
import signal
import sys


def main(descriptor: int, command: list[str]) -> None:
    usual_signals = (signal.SIGPIPE, signal.SIGXFSZ)  # Python ignores these.
    child = os.posix_spawnp(command[0], command, os.environ, setsigdef=usual_signals)
    _, status, usage = os.wait4(child, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    os.write(descriptor, f"{usage.ru_utime + usage.ru_stime} {peak}".encode())
    if (code := os.waitstatus_to_exitcode(status)) < 0:
        with contextlib.suppress(OSError):
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
