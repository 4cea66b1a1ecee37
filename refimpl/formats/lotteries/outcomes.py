"""Outcomes as other programs write them: as names, or as 0/1 vectors in the order of the variables.

Names may be digits, so `0 1` can be either. Each outcome is read both ways, and `deciding` picks one.

Where the variables are the cells of a matrix, an outcome may also be a 0/1 matrix, or each row's column.
"""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from functools import cache, cached_property
from itertools import chain, compress
from numbers import Integral, Number
from typing import Any, NamedTuple

from refimpl.errors import InputError, quote, quote_some
from refimpl.formats.lotteries.labelled import cells_of, is_labelled
from refimpl.model.point import grid_labels
from refimpl.model.vectors import is_vector

Outcome = frozenset[str]

_MIXED = "must hold only names, or only 0s and 1s"
_REPEATS = "repeats a number, so it is no list of names"
_FROM_ONE = (
    ". A matrix without labels counts from 1. To count from 0, label its rows and columns 0, 1, ...: "
    "in a sheet with an empty corner, or as a DataFrame"
)


class Readings(NamedTuple):
    """One outcome read as `names` and as a `vector`. Text says why that reading fails."""

    names: Outcome | str
    vector: Outcome | str
    like_vector: bool = False  # decides which fault is reported

    def only(self, way: str) -> Readings:
        """Return the readings once `way`, "names" or "vector", is known to be meant."""
        return settled(getattr(self, way))


class OutcomeError(InputError):
    """The outcome or draw at `position`, counted from 0, cannot be read."""

    def __init__(self, position: int, fault: str, noun: str = "outcome") -> None:
        super().__init__(f"{noun} {position + 1} {fault}")
        self.position = position
        self.fault = fault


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
        self._cells = cache(self._cells_of)

    @cached_property
    def _shape(self) -> tuple[int, int] | None:
        """The numbers of rows and columns, if the variables are named `row:column`."""
        labels = grid_labels(self.ordered)
        return labels and (len(labels[0]), len(labels[1]))

    def _cells_of(self, shape: tuple[int, int]) -> Sequence[str] | str:
        """Return the names of the cells of such a matrix, row by row, or say why there are none."""
        if labels := grid_labels(self.ordered, shape):
            rows, columns = labels
            if (len(rows), len(columns)) == shape:
                return [f"{row}:{column}" for row in rows for column in columns]
        elif shape[0] * shape[1] == len(self.ordered):
            return self.ordered
        has = "is {} by {}".format(*self._shape) if self._shape else f"has {len(self.ordered):,} variables"
        return f"is a matrix of {shape[0]} by {shape[1]}, but the instance {has}"

    def read_list(self, chosen: Any) -> Readings:
        """Read a JSON or Python collection. Text is a name, true and 1.0 are bits, and 1 may be either."""
        if type(chosen) in (list, tuple) and set(map(type, chosen)) == {str}:  # the usual case, sooner
            return settled(self._named(self._respelled(list(chosen))))
        if is_labelled(chosen):
            return self._read_labelled(chosen)
        if hasattr(chosen, "toarray"):  # SciPy
            chosen = chosen.toarray()
        if hasattr(chosen, "tolist"):  # NumPy
            if readings := self._read_bits(chosen):
                return readings
            chosen = chosen.tolist()
        if isinstance(chosen, str | bytes | Mapping) or not isinstance(chosen, Iterable):
            return settled(f"must be a list of names or of 0s and 1s, with [] for none, not {_shown(chosen)}")
        items = list(chosen)
        kinds = set(map(type, items))
        if any(hasattr(kind, "item") for kind in kinds):
            items = [item.item() if hasattr(item, "item") and not item.shape else item for item in items]
            kinds = set(map(type, items))
        if all(issubclass(kind, str) for kind in kinds):
            return settled(self._named(self._respelled(items)))
        if not all(issubclass(kind, Number) for kind in kinds):
            if any(is_labelled(row) or isinstance(row, Mapping | AbstractSet) for row in items):
                return settled("is a matrix, so its rows must be plain lists")
            if isinstance(chosen, Sequence) and all(map(is_vector, items)):
                return settled(self._matrix(list(map(list, items))))
            return settled(_MIXED)
        whole = bool not in kinds and all(issubclass(kind, Integral) for kind in kinds)
        if isinstance(chosen, AbstractSet):  # it has no order
            return settled(self._numbered(items) if whole else "must hold names, since it is a set")
        if not whole:
            return settled(self._vector(items))
        if self._shape and len(items) == self._shape[0] != len(self.ordered):
            return settled(self._placed(items, self._shape))
        like_vector = len(set(items)) < len(items) or set(items) <= {0, 1}
        return Readings(self._numbered(items), self._vector(items), like_vector)

    def _read_labelled(self, table: Any) -> Readings:
        """Read 0s and 1s by their labels, or a Series of names."""
        if not hasattr(table, "iloc"):
            return settled(f"is a {type(table).__name__}, whose labels cannot be read: pass its .to_pandas()")
        cells = cells_of(table)
        if table.ndim == 1 and all(isinstance(entry, str) for _, entry in cells):
            return self.read_list(table.tolist())
        if not all(isinstance(entry, Number) for _, entry in cells):
            return settled(_MIXED)
        if table.ndim == 2 and self._shape and not isinstance(grid := self._cells(self._shape), str):
            barred = set(grid) - self.known
            cells = [(name, bit) for name, bit in cells if bit or name not in barred]
        names, bits = self._respelled([name for name, _ in cells]), [bit for _, bit in cells]
        labels = self._named(names)
        marked = labels if isinstance(labels, str) else self._marked(names, bits, type(table).__name__)
        if table.ndim == 1 and table.dtype.kind in "iu" and table.index.dtype.kind in "iu":
            return Readings(self._numbered(table.tolist()), marked, set(bits) <= {0, 1})
        return settled(marked)

    def _read_bits(self, array: Any) -> Readings | None:
        """Read a NumPy matrix or vector of 0s and 1s as `read_list` would, but without a loop over it."""
        if not hasattr(array, "nonzero") or array.dtype.kind not in "biuf" or array.size < 3:
            return None
        names = self._cells(array.shape) if array.ndim == 2 else self.ordered
        if isinstance(names, str) or array.size != len(names) or array.ndim > 2:
            return None
        ones = (array == 1).ravel().nonzero()[-1].tolist()
        if len(ones) + (array == 0).sum() < array.size:
            return None
        outcome = self._named(list(map(names.__getitem__, ones)))
        may_be_names = array.ndim == 1 and array.dtype.kind in "iu"
        return Readings(_REPEATS, outcome, True) if may_be_names else settled(outcome)

    def _respelled(self, words: list[str]) -> list[str]:
        """Return `words` with accents composed or decomposed as the instance has them."""
        if not self.by_composed or self.known.issuperset(words):
            return words
        return [
            w if w in self.known else self.by_composed.get(unicodedata.normalize("NFC", w), w) for w in words
        ]

    def _numbered(self, numbers: Sequence[int]) -> Outcome | str:
        if len(set(numbers)) < len(numbers):
            return _REPEATS
        if max(map(abs, numbers)) >= 10**100:
            return "has a number that is too long for a name: write names in quotes"
        return self._named(list(map(str, numbers)))

    def _named(self, names: Collection[str]) -> Outcome | str:
        outcome = frozenset(names)
        if not outcome <= self.known:
            unknown = min(outcome - self.known)
            alike = self.by_lower_case.get(unknown.strip().casefold())
            has = quote(alike) if alike else self.sample
            if "0" in unknown.split(":") and self._shape and "1:1" in self.known:
                has += _FROM_ONE
            return f"names {quote(unknown)}, which is not a variable: the instance has {has}"
        if len(outcome) < len(names):
            return f"names {quote(Counter(names).most_common(1)[0][0])} twice"
        return outcome

    def _matrix(self, rows: list[list[object]]) -> Outcome | str:
        if any(len(row) != len(rows[0]) for row in rows):
            return "is a matrix whose rows differ in length"
        cells, bits = self._cells((len(rows), len(rows[0]))), list(chain.from_iterable(rows))
        if any(hasattr(kind, "__len__") for kind in set(map(type, bits))):
            return _MIXED
        return cells if isinstance(cells, str) else self._marked(cells, bits, "matrix")

    def _placed(self, columns: Sequence[int], shape: tuple[int, int]) -> Outcome | str:
        cells, width = self._cells(shape), shape[1]
        if not 0 <= min(columns) <= max(columns) < width:
            return f"is read as each row's column, so its numbers must be from 0 to {width - 1}"
        return self._named([cells[i * width + j] for i, j in enumerate(columns)])

    def _vector(self, bits: Sequence[object]) -> Outcome | str:
        if len(bits) != len(self.ordered):
            return (
                f"is a vector of length {len(bits):,}, but the instance has {len(self.ordered):,} variables"
            )
        return self._marked(self.ordered, bits, "vector")

    def _marked(self, names: Sequence[str], bits: Sequence[object], kind: str) -> Outcome | str:
        if bits.count(0) + bits.count(1) < len(bits):
            name = next(name for name, bit in zip(names, bits, strict=True) if bit not in (0, 1))
            return f"is a {kind} whose entry for {quote(name)} is not exactly 0 or 1"
        return self._named(list(compress(names, bits)))


def settled(reading: Outcome | str) -> Readings:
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
