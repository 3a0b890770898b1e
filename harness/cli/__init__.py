"""The ``roundtrip`` command, and how each kind of error ends it."""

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
from harness.cli.helping import InOrder, Scannable, list_all
from harness.cli.output import heartbeat, say
from harness.deprecation import keep_old_names


@click.group(
    cls=InOrder, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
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
    roundtrip.add_command(Scannable(_command))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Bad usage or input is one line, not a traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may not hold every label
    output: list[str] = []
    try:
        with heartbeat():
            return roundtrip.main(arguments, "roundtrip", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message(), err=True)
        return 2
    except (click.Abort, KeyboardInterrupt) as error:
        if isinstance(error.__cause__, EOFError):  # click takes that for Ctrl-D at a prompt
            return _own_fault(error.__cause__)
        say("Interrupted.")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except click.ClickException as error:
        problem = error.format_message()
    except MemoryError:
        problem = "there is not enough memory for this job"
    except ChildProcessError as error:  # one of ours died, which needs no traceback
        say(f"error: {error}")
        return 3
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except Exception as error:
        try:
            from roundtrip_algos import UsageError
        except Exception:  # the library is broken, as an edit in a checkout can leave it
            traceback.print_exception(error)
            click.echo("FAIL: roundtrip_algos cannot be imported, so none of its algorithms runs.")
            return 1
        if not isinstance(error, UsageError):
            return _own_fault(error)
        problem, output = str(error), getattr(error, "__notes__", [])
    say(f"error: {' '.join(problem.split())}")
    for line in output:
        say(f"  {line}")
    return 2


def _own_fault(error: BaseException) -> int:
    """Python's own status would be 1, which here blames an algorithm."""
    traceback.print_exception(error)
    say("error: roundtrip itself failed, so this is no verdict on any answer or algorithm")
    return 3


keep_old_names(__name__)
