"""What the commands share: the options that say how to read an instance, and the ways to print."""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

import click

from refimpl.errors import InputError, RefimplError, printable
from refimpl.formats.instances import FORMATS

if TYPE_CHECKING:
    from refimpl.model.instance import Instance

_Command = TypeVar("_Command", bound=Callable[..., Any])
_STDOUT_TAKEN = "refimpl.stdout_taken"  # a key of click's context
_IN_ASCII = str.maketrans(
    {"α": "alpha", "ε": "epsilon", "λ": "lambda", "δ": "delta", "Δ": "Delta", "Σ": "sum", "√": "sqrt "}
    | {"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "−": "-", "–": "-", "×": "x", "·": "*", "±": "+-"}
    | {"…": "...", "→": "->", "²": "^2"}
)
_MARKS = {"point": ".", "comma": ","}

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, with exact numbers."
)
decimal_mark_option = click.option(
    "--decimal-mark",
    type=click.Choice([*_MARKS, *_MARKS.values()], case_sensitive=False),
    callback=lambda _context, _option, name: _MARKS.get(name, name),
    metavar="point|comma",
    help="Settle whether 1.200 and 1,200 in a sheet are decimals or thousands.",
)


def reading_options(command: _Command) -> _Command:
    """Add the options that say how to read an instance. Each is None unless given, for `load_instance`."""
    for option in (
        click.option(
            "--maximize", is_flag=True, default=None, help="Maximise a model that has lost its direction."
        ),
        decimal_mark_option,
        click.option("--encoding", metavar="NAME", help="The instance's code page, if it is not Unicode."),
        click.option(
            "--index", type=int, metavar="K", help="Which of the file's instances or sheets, counting from 1."
        ),
        click.option(
            "--format",
            type=click.Choice(FORMATS, case_sensitive=False),
            metavar="F",
            help=f"The instance's format, if its content does not tell: {', '.join(FORMATS)}.",
        ),
    ):
        command = option(command)
    return command


def load_instance(path: str, **reading: Any) -> Instance:
    from refimpl.formats.instances.reading import read_instance

    return read_instance(path, **reading)


def instance_options(command: _Command) -> _Command:
    """Add --instance and the options that say how to read it, for `instance_to_compare`."""
    purpose = "Also verify that the certificate is about this file."
    return click.option("--instance", metavar="INSTANCE", help=purpose)(reading_options(command))


def instance_to_compare(certificate: str, path: str | None, **reading: Any) -> Instance | None:
    """Return the instance at `path`, if one is named, as the command that wrote `certificate` read it."""
    if path is not None:
        from refimpl.cli.implied import implied_for
        from refimpl.formats.instances.reading import read_instance_or_point
        from refimpl.model.instance import Instance

        found = read_instance_or_point(
            path, optimum=False if _seems_for_a_point(certificate) else None, **reading
        )
        return found if isinstance(found, Instance) else implied_for(found, certificate)
    if given := next((name for name, setting in reading.items() if setting is not None), None):
        raise click.UsageError(f"--{given.replace('_', '-')} describes --instance, which is not given")
    return None


def _seems_for_a_point(certificate: str) -> bool:
    """A glance is enough, since the checker compares the instances. A pipe is left for the checker alone."""
    from refimpl.formats.native.certificate import MAX_BYTES
    from refimpl.formats.text.files import read_bytes

    with suppress(RefimplError):
        return os.path.isfile(certificate) and b'"relaxation"' not in read_bytes(certificate, MAX_BYTES)
    return False


def require_distinct(inputs: Iterable[str | None], outputs: Iterable[str | None]) -> None:
    """Refuse an output file that would replace an input or another output.

    If one of them is a piped or redirected standard output, the command's summary moves to standard error.
    """
    from refimpl.formats.text.files import split_sheet

    taken = {os.path.realpath(split_sheet(path)[0]) for path in inputs if path}
    for path in outputs:
        if path == "":
            raise InputError("the name of an output file is empty")
        if path == "-":
            raise InputError('"-" is no name for an output file: for standard output, write /dev/stdout')
        if path is not None and _is_captured_stdout(path):
            click.get_current_context().meta[_STDOUT_TAKEN] = True
        if path is None or (os.path.exists(path) and not os.path.isfile(path)):
            continue
        if os.path.realpath(path) in taken:
            raise InputError("is named twice, and writing it would lose its other content", file=path)
        taken.add(os.path.realpath(path))


def _is_captured_stdout(path: str) -> bool:
    from refimpl.formats.text.output import own_stream

    return own_stream(path) == 1 and not stat.S_ISCHR(os.fstat(1).st_mode)


def spell_out_unprintable() -> None:
    """Make both output streams write "alpha" for α, and so on, wherever their code page lacks the letter."""
    codecs.register_error("refimpl.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="refimpl.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end].translate(_IN_ASCII)
    return lacking.encode("ascii", "backslashreplace").decode(), error.end  # a user's name stays exact


def notify(text: str) -> None:
    print_aside(f"notice: {printable(text)}")


def print_aside(text: str | bytes) -> None:
    """Print to standard error. If that cannot be written, the command goes on without it."""
    try:
        click.echo(text, err=True)
    except OSError:
        _discard(sys.stderr)


def print_text(text: str | bytes) -> None:
    """Print to standard output. If its reader has gone, as after `| head`, the exit status stays right."""
    context = click.get_current_context(silent=True)
    if context and context.meta.get(_STDOUT_TAKEN):
        print_aside(text)
        return
    try:
        click.echo(text)
    except OSError as error:
        _discard(sys.stdout)
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def _discard(stream: TextIO) -> None:
    """Send the rest of `stream` nowhere, or Python would fail on it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_json(document: object) -> None:
    """Print one JSON object. Fractions become strings "p" or "p/q"."""
    import json

    from refimpl.model.numbers import to_text

    print_text(json.dumps(document, default=to_text))


def print_table(rows: Iterable[tuple[str, str]]) -> None:
    """Print labelled lines, with the values aligned."""
    listed = [(printable(label), printable(text)) for label, text in rows]
    width = max(len(label) for label, _ in listed)
    print_text("\n".join(f"{click.style(label.ljust(width), bold=True)}  {text}" for label, text in listed))
