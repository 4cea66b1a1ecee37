"""The words of the CPLEX LP format, and a cursor that reads them from one section of a file."""

import re
from collections.abc import Collection
from fractions import Fraction

from refimpl.errors import InputError, quote
from refimpl.formats.text.source import Source

# Repeats are possessive, so that no input makes a pattern backtrack.
_LETTER = r"[^\s+\-*^<>=:\[\]]"
NAME = rf"(?![0-9.,/]){_LETTER}++(?:\[[^\s\[\]]*+\]{_LETTER}*+)*+"  # Gurobi writes x[1,2]
NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?+"
SIGNS = r"(?:[+-]\s*+)*+"
VALUE = rf"{SIGNS}(?:{NUMBER}|(?i:inf(?:inity)?+)(?!{_LETTER}))"
SENSE = r"(?><=|=<|>=|=>|<|>|=)"


def token(pattern: str) -> re.Pattern[str]:
    """Return a pattern for `Cursor.take`: it also passes the white space that follows."""
    return re.compile(rf"{pattern}\s*+")


_SPACE = token("")


def _masked(word: str, names: Collection[str]) -> str:
    name = word if word in names else word.rpartition(":")[0]
    return "_" * len(name) + word[len(name) :] if name in names else word


class Cursor:
    """Stands at the next word of `text`, which is on `line` of the file.

    To the patterns, the `unusual` names look like rows of underscores. `written` gives them back.
    """

    def __init__(self, source: Source, text: str, line: int, unusual: Collection[str] = ()) -> None:
        self.source = source
        self._original = text
        self.text = re.sub(r"\S++", lambda word: _masked(word[0], unusual), text) if unusual else text
        self.line = self.last_line = line
        self.position = 0
        self.take(_SPACE)

    @property
    def done(self) -> bool:
        return self.position == len(self.text)

    def written(self, match: re.Match[str], group: int = 1) -> str:
        """Return a group of `match` as the file has it, or ""."""
        return self._original[match.start(group) : match.end(group)]

    def sees(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.position)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        if match:
            self.last_line = self.line
            self.line += match[0].count("\n")
            self.position = match.end()
        return match

    def need(self, pattern: re.Pattern[str], wanted: str) -> re.Match[str]:
        match = self.take(pattern)
        if match is None:
            raise self.expected(wanted)
        return match

    def expected(self, wanted: str) -> InputError:
        if self.done:
            return self.source.error(f"expected {wanted}, but the section ends", self.last_line)
        found = self._original[self.position : self.position + 100].partition("\n")[0].rstrip()
        hint = "; decimals are written with a point" if re.match(r",[0-9]", found) else ""
        return self.source.error(f"expected {wanted}, not {quote(found, 40)}{hint}", self.line)

    def value(self, text: str, what: str) -> tuple[int, Fraction | None]:
        """Read the VALUE just taken. Return its sign, and the signed number or None for infinity."""
        if text[0].isdigit():
            return 1, self.source.number(text, what, self.last_line)
        digits = re.sub(rf"^{SIGNS}", "", text)
        sign = (-1) ** text[: -len(digits)].count("-")
        return sign, None if digits[0] in "iI" else sign * self.source.number(digits, what, self.last_line)
