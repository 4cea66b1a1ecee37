"""Outcomes written as text, as in the cells of a sheet."""

from __future__ import annotations

import re
from functools import cached_property

from refimpl.errors import quote, quote_some
from refimpl.formats.lotteries.outcomes import Outcome, Readings, Variables, settled

_NOTHING = {"", "[]", "{}", "()", "set()", "frozenset()", "-", "∅", "none", "empty"}
_BITS = {"0": 0, "1": 1, "0.": 0, "1.": 1, "0.0": 0, "1.0": 1, "-0.": 0, "-0.0": 0, "false": 0, "true": 1}
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]|frozenset\(\{(.*)\}\)", re.DOTALL)
_QUOTED_OR_BARE = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,;|]+)""")


class WrittenVariables(Variables):
    """The variables of an instance, as text refers to them."""

    @cached_property
    def _plain(self) -> frozenset[str]:
        """The names that look like no bits, if every name is a single word without marks."""
        if not all(name.isprintable() and re.fullmatch(r"[\w:.+-]+", name) for name in self.ordered):
            return frozenset()
        return frozenset(name for name in self.ordered if name.casefold() not in _BITS and name.strip("01"))

    def read_cell(self, cell: str) -> Readings:
        """Read a CSV cell: words between spaces, a list as a program prints it, or a run of bits."""
        words = cell.split()  # the usual case, sooner: names that no other splitting or reading could suit
        if words and self._plain.issuperset(words):
            return Readings(self._named(words), f'has "{words[0][:80]}" where a vector has 0 or 1')
        if cell.casefold() in _NOTHING and cell not in self.known:
            return settled(frozenset())
        inner = match[match.lastindex or 0].strip() if (match := _BRACKETS.fullmatch(cell)) else cell
        words = inner.casefold().replace(",", " ").replace(";", " ").split()
        if re.fullmatch("[01]+", inner):
            words = list(inner)
        if strange := next((word for word in words if word not in _BITS), None):
            return Readings(self._spelled(cell, inner), f"has {quote(strange)} where a vector has 0 or 1")
        return Readings(self._spelled(cell, inner), self._vector([_BITS[word] for word in words]), True)

    def _spelled(self, cell: str, inner: str) -> Outcome | str:
        """Return the names in `cell`, if all ways of splitting it that give names give the same."""
        splits = [cell.split(), [cell]]
        if inner != cell or re.search(r"""[,;|"']""", cell):
            splits.insert(0, ["".join(groups) for groups in _QUOTED_OR_BARE.findall(inner)])
            splits += [[part.strip() for part in inner.split(mark)] for mark in ",;|" if mark in inner]
        fitting = [words for words in map(self._respelled, splits) if words and self.known.issuperset(words)]
        if len(set(map(frozenset, fitting))) > 1:
            first, *others = dict.fromkeys(map(tuple, fitting))
            return f"is ambiguous: it may name {quote_some(first)}, or {quote_some(others[0])}; use JSON"
        return self._named((fitting or splits)[0] or [cell])
