"""The `refimpl` command. Each subcommand is a module here, and imports its heavy parts when it runs."""

import gc
import io
import os
import signal
import sys
import warnings
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import NoReturn

import click

from refimpl import __version__, lp
from refimpl.cli.common import notify, print_aside, print_json, print_text, spell_out_unprintable
from refimpl.errors import (
    InputError,
    InvariantError,
    LimitError,
    Notice,
    RefimplError,
    RefutedError,
    printable,
)

_COMMANDS = ("solve", "decompose", "check", "convert", "certify", "conform", "audit", "draw")
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 141  # as a shell reports SIGPIPE


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"refimpl.cli.{cmd_name}").command if cmd_name in _COMMANDS else None


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="refimpl")
def group() -> None:
    """Make, judge and audit exact lotteries, for an LP optimum or for given chances.

    \b
    Exit status: 0 done or verified, 1 refuted, 2 unusable input or usage,
    3 a limit was reached, 4 an invariant of refimpl broke.
    """


def main() -> NoReturn:
    """The entry point of the process."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    spell_out_unprintable()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that drafts of output files are removed
    gc.set_threshold(200_000, 50, 50)  # large instances are many small objects, with no cycles among them
    lp.own_process = True
    status = run(sys.argv[1:])
    gc.freeze()  # spares the interpreter its last collections
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status. No error escapes as a traceback."""
    as_json = "--json" in arguments[: arguments.index("--") if "--" in arguments else None]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", Notice)
            notify_once = cache(notify)
            warnings.showwarning = lambda message, *_, **__: notify_once(str(message))
            return int(group.main(arguments, "refimpl", standalone_mode=False) or 0)
    except click.ClickException as error:
        usage = io.StringIO()
        error.show(usage)
        print_aside("\n".join(map(printable, usage.getvalue().rstrip("\n").split("\n"))))
        if as_json:
            _print_failure("error", 2, error.format_message())
        return 2
    except (click.Abort, KeyboardInterrupt):
        print_aside("interrupted")
        if as_json:
            _print_failure("interrupted", _INTERRUPTED, "interrupted")
        return _INTERRUPTED
    except SystemExit as stop:
        if stop.code == 1:  # how click answers a broken pipe, but here 1 means "refuted"
            return _PIPE_CLOSED
        raise
    except RefimplError as error:
        if error.file == "-" and not os.path.exists("-"):
            return _fail(
                InputError("there is no such file: for standard input, write /dev/stdin", file="-"), as_json
            )
        return _fail(error, as_json)
    except MemoryError:
        return _fail(LimitError("out of memory"), as_json)
    except Exception as error:  # Python's own exit status, 1, would read as "refuted"
        if os.environ.get("REFIMPL_DEBUG"):
            raise
        cause = f"{type(error).__name__}: {error}. Set REFIMPL_DEBUG=1 for a traceback"
        return _fail(InvariantError(cause, statement="unexpected"), as_json)


def _fail(error: RefimplError, as_json: bool) -> int:
    label = {1: "refuted", 2: "error", 3: "limit", 4: "internal error"}[error.exit_status]
    if as_json:
        _print_failure(label, error.exit_status, str(error), error.file, error.line)
    if not isinstance(error, RefutedError):
        print_aside(f"{label}: {error}")
    elif not as_json:  # a verdict, so it is the output
        with suppress(InputError):
            print_text(f"{label}: {error}")
    return error.exit_status


def _print_failure(
    status: str, exit_status: int, message: str, file: str | None = None, line: int | None = None
) -> None:
    with suppress(InputError):  # if this cannot be written either, the first failure stands
        print_json(
            {"status": status, "exit_status": exit_status, "message": message, "file": file, "line": line}
        )
