"""Write down where the sandbox process is in its code, whenever its owner asks by a signal.

This is the sandbox's side, and ``stack_probe`` is the owner's. Nothing here runs until a signal
comes, so a run that ends in time pays nothing.

There are two ways to ask. A Python signal handler sees every frame, but runs only when the
interpreter has control. ``faulthandler`` answers even while compiled code holds the GIL, but it
writes at most 100 frames of a thread, and can crash an interpreter that is in the midst of a call.
So it is the last resort, for a process that is about to be killed anyway.
"""

from __future__ import annotations

import contextlib
import faulthandler
import json
import os
import signal
import sys
import threading
from pathlib import Path
from types import FrameType

# Both signals are ignored by default, and an algorithm is unlikely to have a use for them.
#: This signal asks the interpreter for a line of JSON, with a list of frames for each thread.
ASK_INTERPRETER = signal.SIGURG
#: This signal asks ``faulthandler`` for its text.
ASK_FAULTHANDLER = signal.SIGWINCH
#: These files in the scratch folder hold the two answers, and the id of the process to ask.
INTERPRETER_ANSWER, FAULTHANDLER_ANSWER, PROCESS_TO_ASK = "stacks.json", "stacks.txt", "pid"


class StackWriter:
    """Answers both signals from the time that it is made, in files of the ``scratch`` folder."""

    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        # The files are opened for appending, so that the owner can empty them before it asks.
        flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND
        self._answers = os.open(scratch / INTERPRETER_ANSWER, flags, 0o600)
        signal.signal(ASK_INTERPRETER, self._answer)
        faulthandler.register(
            ASK_FAULTHANDLER, os.open(scratch / FAULTHANDLER_ANSWER, flags, 0o600)
        )
        self.name_this_process()

    def name_this_process(self) -> None:
        """Tell the owner to ask this process, which may be a fork that makes a call."""
        (self._scratch / PROCESS_TO_ASK).write_text(str(os.getpid()))

    def _answer(self, _signal: int, interrupted: FrameType | None) -> None:
        # An exception would surface in the algorithm. Without an answer, the owner asks otherwise.
        with contextlib.suppress(OSError, RecursionError):
            others = sys._current_frames()
            del others[threading.get_ident()]
            stacks = [_frames_around(frame) for frame in (interrupted, *others.values())]
            os.write(self._answers, json.dumps(stacks).encode() + b"\n")


def _frames_around(frame: FrameType | None) -> list[tuple[str, int, str]]:
    """Return the file, the line and the function of a frame and its callers, outermost first."""
    frames = []
    while frame is not None:
        frames.append((frame.f_code.co_filename, frame.f_lineno or 0, frame.f_code.co_name))
        frame = frame.f_back
    return frames[::-1]
