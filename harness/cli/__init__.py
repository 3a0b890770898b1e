"""The entry point of the ``roundtrip`` command line, which is a thin layer over ``harness.api``.

This module gathers the subcommands, and turns every exception into a message and an exit status.
CI relies on that status. 1 must mean that an algorithm or an answer did not pass, so neither bad
input (2) nor a bug in this program (3) may end with Python's default status of 1.
"""

from __future__ import annotations

import io
import os
import sys
import traceback
from collections.abc import Sequence

import click

from harness.cli.commands import (
    audit_command,
    bench_command,
    check_command,
    export_command,
    hunt_command,
    replay_command,
    solve_commands,
)
from harness.cli.helping import CommandWithGroupedHelp, OrderedGroup, list_all
from harness.cli.output import heartbeat, say
from harness.deprecation import keep_old_names

_EXIT_FAILED = 1
_EXIT_BAD_USAGE = 2
_EXIT_INTERNAL_ERROR = 3
# A shell reports 128 plus the signal's number for a program that SIGINT or SIGPIPE ended.
_EXIT_INTERRUPTED = 130
_EXIT_BROKEN_PIPE = 141


@click.group(
    cls=OrderedGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="roundtrip-harness", message="%(package)s %(version)s")
def roundtrip() -> None:
    """Directed girth, roundtrip covers and roundtrip spanners, and audits of them.

    Exit status: 0 all holds, 1 a failure, a regression or no evidence, 2 bad usage or input,
    3 a fault of this program.
    """


for _command in (
    audit_command.audit,
    solve_commands.girth,
    solve_commands.spanner,
    solve_commands.cover,
    check_command.check,
    replay_command.replay,
    audit_command.compare,
    hunt_command.hunt,
    export_command.export,
    list_all,
    bench_command.bench,
):
    roundtrip.add_command(CommandWithGroupedHelp(_command))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Bad usage or input is one line, not a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The locale's encoding may not be able to hold every vertex label.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with heartbeat():
            return roundtrip.main(arguments, "roundtrip", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return _EXIT_BAD_USAGE
    except (click.Abort, KeyboardInterrupt) as error:
        # click takes any EOFError for Ctrl-D at a prompt, but this program never prompts.
        if isinstance(error.__cause__, EOFError):
            return _report_internal_error(error.__cause__)
        say("Interrupted.")
        return _EXIT_INTERRUPTED
    except BrokenPipeError:
        # Python flushes stdout at exit, which would raise the error again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _EXIT_BROKEN_PIPE
    except click.ClickException as error:
        return _report_bad_usage(error.format_message())
    except MemoryError:
        # This is reported below, once the traceback has let go of what filled the memory.
        problem = "there is not enough memory for this job"
    except ChildProcessError as error:
        # One of the harness's own processes died, and this one's traceback would not say why.
        say(f"error: {error}")
        return _EXIT_INTERNAL_ERROR
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except Exception as error:
        return _report_other_error(error)
    return _report_bad_usage(problem)


def _report_other_error(error: Exception) -> int:
    """Report the library's ``UsageError`` as bad usage, and any other exception as a bug."""
    try:
        from roundtrip_algos import UsageError
    except Exception:  # An edit in a checkout can leave the library broken.
        traceback.print_exception(error)
        click.echo("FAIL: roundtrip_algos cannot be imported, so none of its algorithms runs.")
        return _EXIT_FAILED
    if isinstance(error, UsageError):
        return _report_bad_usage(str(error), getattr(error, "__notes__", []))
    return _report_internal_error(error)


def _report_bad_usage(problem: str, details: Sequence[str] = ()) -> int:
    """Print the problem on one line, and below it any details, such as a failed build's output."""
    say(f"error: {' '.join(problem.split())}")
    for line in details:
        say(f"  {line}")
    return _EXIT_BAD_USAGE


def _report_internal_error(error: BaseException) -> int:
    traceback.print_exception(error)
    say("error: roundtrip itself failed, so this is no verdict on any answer or algorithm")
    return _EXIT_INTERNAL_ERROR


keep_old_names(
    __name__,
    InOrder="harness.cli.helping.OrderedGroup",
    Scannable="harness.cli.helping.CommandWithGroupedHelp",
)
