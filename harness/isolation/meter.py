"""Run a command, and write its CPU seconds and peak memory in bytes to a file descriptor.

This is a minimal ``time`` command, run as a script: ``python -I -S meter.py DESCRIPTOR
COMMAND...``. The sandbox uses it to measure a user's program. The system counts the memory of a
parent into the peak of each process that it starts, and the sandbox is large. So this small process
stands between them, and ends with the command's own status or signal.
"""

import contextlib
import os
import signal
import sys


def main(descriptor: int, command: list[str]) -> None:
    # Python ignores these signals, and the command should not inherit that.
    signals_to_reset = (signal.SIGPIPE, signal.SIGXFSZ)
    child = os.posix_spawnp(command[0], command, os.environ, setsigdef=signals_to_reset)
    _, status, usage = os.wait4(child, 0)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    peak = usage.ru_maxrss * bytes_per_unit
    os.write(descriptor, f"{usage.ru_utime + usage.ru_stime} {peak}".encode())
    code = os.waitstatus_to_exitcode(status)
    if code < 0:  # A signal killed the command, so let the same signal kill this process.
        with contextlib.suppress(OSError):
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
