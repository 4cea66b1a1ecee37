"""Outcomes as other programs write them: as names, or as 0/1 vectors in the order of the variables.

Names may be digits, so `0 1` can be either. Each outcome is read both ways, and a lottery is taken in
the one way that suits all of its outcomes. If both do, with different results, it is refused.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from itertools import compress
from numbers import Integral, Number
from typing import NamedTuple

from refimpl.errors import InputError, quote, quote_some

Outcome = frozenset[str]

_NOTHING = {"", "[]", "{}", "()", "set()", "frozenset()", "-", "∅", "none", "empty"}
_BITS = {"0": 0, "1": 1, "0.": 0, "1.": 1, "0.0": 0, "1.0": 1, "-0.": 0, "-0.0": 0, "false": 0, "true": 1}
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]|frozenset\(\{(.*)\}\)", re.DOTALL)
_QUOTED_OR_BARE = re.compile(r""""([^"]*)"|'([^']*)'|([^\s,;|]+)""")


class Readings(NamedTuple):
    """One outcome read as `names` and as a `vector`. Text says why that reading fails."""

    names: Outcome | str
    vector: Outcome | str
    like_vector: bool = False  # decides which fault is reported


class OutcomeError(InputError):
    """The outcome at `position`, counted from 0, cannot be read."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(f"outcome {position + 1} {cause}")
        self.position = position


class Variables:
    """The variables of an instance, as outcomes refer to them."""

    def __init__(self, ordered: Sequence[str]) -> None:
        self.ordered = ordered
        self.known = frozenset(ordered)
        self.by_lower_case = {name.casefold(): name for name in ordered}
        self.sample = quote_some(ordered, 3)
        self.by_composed = {
            unicodedata.normalize("NFC", name): name for name in ordered if not name.isascii()
        }

    def read_list(self, chosen: object) -> Readings:
        """Read a JSON or Python collection. Text is a name, true and 1.0 are bits, and 1 may be either."""
        if hasattr(chosen, "tolist"):  # NumPy
            chosen = chosen.tolist()
        if isinstance(chosen, str | bytes | Mapping) or not isinstance(chosen, Iterable):
            return _settled(
                f"must be a list of names or of 0s and 1s, with [] for none, not {_shown(chosen)}"
            )
        items = list(chosen)
        kinds = set(map(type, items))
        if any(hasattr(kind, "item") for kind in kinds):
            items = [item.item() if hasattr(item, "item") and not item.shape else item for item in items]
            kinds = set(map(type, items))
        if all(issubclass(kind, str) for kind in kinds):
            return _settled(self._named(self._respelled(items)))
        if not all(issubclass(kind, Number) for kind in kinds):
            return _settled("must hold only names, or only 0s and 1s")
        whole = bool not in kinds and all(issubclass(kind, Integral) for kind in kinds)
        if isinstance(chosen, AbstractSet):  # it has no order
            return _settled(self._numbered(items) if whole else "must hold names, since it is a set")
        if not whole:
            return _settled(self._vector(items))
        like_vector = len(set(items)) < len(items) or set(items) <= {0, 1}
        return Readings(self._numbered(items), self._vector(items), like_vector)

    def read_cell(self, cell: str) -> Readings:
        """Read a CSV cell: words between spaces, a list as a program prints it, or a run of bits."""
        if cell.casefold() in _NOTHING and cell not in self.known:
            return _settled(frozenset())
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

    def _respelled(self, words: list[str]) -> list[str]:
        """Return `words` with accents composed or decomposed as the instance has them."""
        if not self.by_composed or self.known.issuperset(words):
            return words
        return [
            w if w in self.known else self.by_composed.get(unicodedata.normalize("NFC", w), w) for w in words
        ]

    def _numbered(self, numbers: Sequence[int]) -> Outcome | str:
        if len(set(numbers)) < len(numbers):
            return "repeats a number, so it is no list of names"
        if any(abs(number) >= 10**100 for number in numbers):
            return "has a number that is too long for a name: write names in quotes"
        return self._named(list(map(str, numbers)))

    def _named(self, names: Collection[str]) -> Outcome | str:
        outcome = frozenset(names)
        if not outcome <= self.known:
            unknown = min(outcome - self.known)
            alike = self.by_lower_case.get(unknown.strip().casefold())
            has = quote(alike) if alike else self.sample
            return f"names {quote(unknown)}, which is not a variable: the instance has {has}"
        if len(outcome) < len(names):
            return f"names {quote(Counter(names).most_common(1)[0][0])} twice"
        return outcome

    def _vector(self, bits: Sequence[object]) -> Outcome | str:
        if len(bits) != len(self.ordered):
            return (
                f"is a vector of length {len(bits):,}, but the instance has {len(self.ordered):,} variables"
            )
        if bits.count(0) + bits.count(1) < len(bits):
            name = next(name for name, bit in zip(self.ordered, bits, strict=True) if bit not in (0, 1))
            return f"is a vector whose entry for {quote(name)} is not exactly 0 or 1"
        return frozenset(compress(self.ordered, bits))


def decide(readings: Sequence[Readings], remedy: str, notices: list[str]) -> list[Outcome]:
    """Return the outcomes, all read in the same way. `remedy` tells how to say which way is meant."""
    names = [reading.names for reading in readings if not isinstance(reading.names, str)]
    vectors = [reading.vector for reading in readings if not isinstance(reading.vector, str)]
    if len(names) < len(readings) > len(vectors):
        raise _fault(readings, len(vectors) - len(names))
    for k, (as_names, as_vector, _) in enumerate(readings):
        if as_names == as_vector or isinstance(as_names, str) or isinstance(as_vector, str):
            continue
        if len(names) == len(vectors):
            both = f"{quote_some(sorted(as_names))}, and as a 0/1 vector {quote_some(sorted(as_vector))}"
            raise OutcomeError(k, f"is ambiguous: as names it chooses {both}. {remedy}")
        way = "names" if len(names) == len(readings) else "a 0/1 vector"
        notices.append(
            f"outcome {k + 1} could be names or a 0/1 vector, and was read as {way}, as others must be"
        )
        break
    return names if len(names) == len(readings) else vectors


def _fault(readings: Sequence[Readings], lead_of_vectors: int) -> OutcomeError:
    """Return the first fault of the way that suits more outcomes."""
    as_vectors = lead_of_vectors > 0 or (
        lead_of_vectors == 0 and all(r.like_vector for r in readings if r.names != r.vector)
    )
    faults = [reading.vector if as_vectors else reading.names for reading in readings]
    k, cause = next((k, fault) for k, fault in enumerate(faults) if isinstance(fault, str))
    if not isinstance(readings[k].names if as_vectors else readings[k].vector, str):
        cause += " (a lottery cannot mix names and vectors)"
    return OutcomeError(k, cause)


def _settled(reading: Outcome | str) -> Readings:
    """Return the readings of an outcome that means the same however the others are written."""
    return Readings(reading, reading)


def _shown(thing: object) -> str:
    return (
        "null"
        if thing is None
        else f"the text {quote(thing)}"
        if isinstance(thing, str)
        else type(thing).__name__
    )
