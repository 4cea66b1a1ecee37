"""What a reader is given: the decoded text of one file, and the means to complain about it."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import InputError, LimitError, Notice, RefimplError, printable, quote
from refimpl.model import numbers

MAX_COUNT = 10_000_000  # of anything that a header declares


class Stored(str):
    """The shortest decimal of a number that a workbook's cell holds. Its point is a decimal point."""


class Record(NamedTuple):
    """One row of a sheet."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Source:
    """`text` is decoded, with "\\n" for every line ending. `index` counts a file's instances from 1.

    A workbook has its `cells`, and its `text` only shows them. `decimal_mark` settles numbers like 1.200.
    `maximize` and `optimum` say how to take a model, as in `read_instance`.
    """

    name: str
    text: str
    index: int | None = None
    notices: list[str] = field(default_factory=list)
    decimal_mark: str | None = None
    cells: Sequence[Record] | None = None
    maximize: bool = False
    optimum: bool = True

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, file=self.name, line=line)

    def notice(self, text: str) -> None:
        self.notices.append(text)

    def announce(self, stacklevel: int = 2) -> None:
        """Give the notices as warnings, which point `stacklevel` frames up as in `warnings.warn`."""
        for notice in self.notices:
            warnings.warn(Notice(printable(f"{self.name}: {notice}")), stacklevel=stacklevel + 1)

    def number(self, text: str, what: str, line: int) -> Fraction:
        """Read an exact number, which may be negative."""
        try:
            return numbers.parse(text, what)
        except RefimplError as error:
            error.file, error.line = self.name, line
            raise

    def non_negative(self, text: str, what: str, line: int) -> Fraction:
        value = self.number(text, what, line)
        if value.numerator < 0:
            raise self.error(f"{what} is {numbers.to_short(value)}, and must not be negative", line)
        return value

    def count(self, text: str, what: str, line: int) -> int:
        """Read a declared count: a whole number from 0 to MAX_COUNT."""
        value = self.number(text, what, line) if re.fullmatch(r"[0-9][0-9.]*([eE]\+?[0-9]+)?", text) else None
        if value is None or value.denominator != 1:
            raise self.error(f"{what} must be a whole number, not {quote(text)}", line)
        if value > MAX_COUNT:
            cause = f"{what}, {quote(text, 24)}, is past the limit of {MAX_COUNT:,}"
            raise LimitError(cause, file=self.name, line=line)
        return value.numerator

    def choose(self, instances: int) -> int:
        """Return the position, from 0, that `index` picks among so many `instances`."""
        if self.index is None and instances > 1:
            raise self.error(
                f"the file has {instances:,} instances: pick one with --index, from 1 to {instances}"
            )
        if self.index is not None and not 1 <= self.index <= instances:
            has = "only one instance" if instances == 1 else f"instances 1 to {instances}"
            raise self.error(f"--index is {self.index}, but the file has {has}")
        return (self.index or 1) - 1

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds `text[offset]`."""
        return self.text.count("\n", 0, offset) + 1

    @contextmanager
    def at(self, line: int | None = None) -> Iterator[None]:
        """Give this file and `line` to any error from the block that has no place yet."""
        try:
            yield
        except RefimplError as error:
            error.file, error.line = error.file or self.name, error.line or line
            raise
