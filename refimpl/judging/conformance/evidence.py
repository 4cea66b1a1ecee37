"""What is kept of a failure: its description for people, and the folder that replays it."""

import os
import shlex
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from refimpl.errors import InputError, printable
from refimpl.formats.native.certificate import write_instance
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.output import atomic_writer
from refimpl.judging.conformance.judgement import Result
from refimpl.judging.conformance.problem import Problem, variable
from refimpl.judging.conformance.protocol import read_request, request_text
from refimpl.model.numbers import to_short, to_text

_FILES = {"request.json", "instance.json", "stdout.txt", "stderr.txt", "replay.sh"}
_KEPT = 1 << 20  # bytes of each stream
_LAST_LINES = 8


def describe(result: Result) -> list[str]:
    """Return printable lines that state the problem, and the end of what the program said of it."""
    problem = result.problem
    if problem.task == "solve":
        lines = [f"maximise    {_sum(problem.vector)}"]
    else:
        parts = problem.matrix() if problem.width else [problem.vector]
        lines = [
            f"{'' if k else 'decompose   x =':15} ({', '.join(map(number_text, part))})"
            for k, part in enumerate(parts)
        ]
    for i, (weights, capacity) in enumerate(() if problem.width else problem.rows):
        least = f"{number_text(problem.minimums[i])} <= " if problem.minimums else ""
        lines.append(f"{'' if i else 'subject to':12}r{i}: {least}{_sum(weights)} <= {number_text(capacity)}")
    if problem.epsilon:
        lines.append(f"epsilon     {number_text(problem.epsilon)}")
    said = result.output.stderr[-4096:].decode(errors="replace").strip().splitlines()[-_LAST_LINES:]
    return lines + [f"{'' if k else 'stderr':12}{printable(line[:200])}" for k, line in enumerate(said)]


def _sum(numbers: Sequence[Fraction]) -> str:
    terms = [variable(j) if a == 1 else f"{number_text(a)} {variable(j)}" for j, a in enumerate(numbers) if a]
    return " + ".join(terms) or "0"


def number_text(number: Fraction) -> str:
    """Return `number` exactly: as a fraction, or as a decimal such as 8e-60 where that is much shorter."""
    fraction, decimal = to_text(number), to_short(number, 17)
    return decimal if len(decimal) + 2 < len(fraction) and Decimal(decimal) == number else fraction


def shell_line(words: Iterable[str]) -> str:
    """Return a line that a POSIX shell reads back as `words`, and that cannot disturb a terminal."""

    def piece(plain: bool, characters: Iterable[str]) -> str:
        text = "".join(characters)
        octal = "".join(f"\\{byte:03o}" for byte in os.fsencode(text))
        return shlex.quote(text) if plain else f"\"$(printf '{octal}')\""

    return " ".join(
        "".join(piece(*run) for run in groupby(word, lambda c: c.isprintable() or c == "\n")) or "''"
        for word in words
    )


def require_free(folder: str) -> None:
    """Refuse a folder in which `save` would replace files that it did not write."""
    if not folder:
        raise InputError("the name of the folder for a failure is empty")
    if os.path.lexists(folder) and not os.path.isdir(folder):
        raise InputError("is a file, but --save names a folder", file=folder)
    present = {name for name in _FILES if os.path.lexists(os.path.join(folder, name))}
    if present and present != _FILES:
        raise InputError(f"holds a {min(present)} that saving a failure would replace", file=folder)


def save(folder: str, result: Result, replay: str) -> None:
    """Write the failure into `folder`, with the shell line `replay`."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made: {error.strerror}", file=folder) from None
    texts = {
        "request.json": request_text(result.problem),
        "stdout.txt": result.output.stdout[:_KEPT].decode(errors="replace"),
        "stderr.txt": result.output.stderr[-_KEPT:].decode(errors="replace"),
        "replay.sh": f"#!/bin/sh\n# {printable(result.message)}\n{replay}\n",
    }
    for name, text in texts.items():
        with atomic_writer(os.path.join(folder, name)) as stream:
            stream.write(text)
    write_instance(result.problem.instance(), os.path.join(folder, "instance.json"))


def request_path(path: str) -> str:
    """Return the request of a saved folder, or `path` itself if it is no folder."""
    return os.path.join(path, "request.json") if os.path.isdir(path) else path


def load(path: str) -> Problem:
    return read_request(read_source(request_path(path), offer_encoding=False))
