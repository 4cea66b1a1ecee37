"""A given point: the chances that a lottery must realise, as a list or as a matrix."""

from __future__ import annotations

import warnings
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, floor
from typing import Any

from refimpl.errors import InputError, LimitError, Notice, quote, quote_some
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import non_negative, parse, to_short, total
from refimpl.model.vectors import at, entries_of, folded, is_vector, name_of, number_of

DEFAULT_SNAP = Fraction(1, 10**9)
MAX_ENTRIES = 1_000_000

_ONE = Fraction(1)
_NEAR_MISS = Fraction(1, 1000)
_LEEWAY = 100  # an entry over 1/100 outside 0..1 is no error of rounding


class PointError(InputError):
    """A point cannot be used. If one entry is at fault, the keys in `place` lead to it."""

    def __init__(self, cause: str, *place: str) -> None:
        super().__init__(cause)
        self.place = place


@dataclass(frozen=True, eq=False, repr=False)
class GivenPoint(Mapping[str, Fraction]):
    """Each variable's chance, zeros too. Until it is snapped, a chance may lie a hair outside 0..1.

    A matrix has `rows` and `columns`, which map each label to its variables. Without `labelled`, the
    names are only positions.
    """

    chances: Mapping[str, Fraction]
    rows: Mapping[str, Sequence[str]] | None = None
    columns: Mapping[str, Sequence[str]] | None = None
    labelled: bool = True

    def __post_init__(self) -> None:
        if not self.chances:
            raise PointError("the point has no entries")

    def __getitem__(self, name: str) -> Fraction:
        return self.chances[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.chances)

    def __len__(self) -> int:
        return len(self.chances)

    def __repr__(self) -> str:
        shape = f"{len(self.rows):,} × {len(self.columns):,}" if self.rows and self.columns else len(self)
        return f"<Point of {shape} chances>"

    def implied_instance(self, near: Fraction = DEFAULT_SNAP, tolerance: Fraction = Fraction()) -> Instance:
        """Return the instance that keeps each sum between its floor and its ceiling. It has no agents.

        The sums are a list's total, or a matrix's rows and columns. One within `near` of a whole number
        counts as that number. So does one within `tolerance`, unless that is 0: a small chance is no error.
        """
        sums: dict[str, Sequence[str]] = {"total": list(self)}
        if self.rows and self.columns:
            sums = {f"row {label}": names for label, names in self.rows.items()}
            sums |= {f"column {label}": names for label, names in self.columns.items()}
        constraints = []
        for title, names in sums.items():
            load = total(map(self.chances.__getitem__, names))
            is_whole = abs(load - round(load)) <= (max(near, tolerance) if round(load) else near)
            low, high = (round(load),) * 2 if is_whole else (floor(load), ceil(load))
            constraints.append(Constraint(title, dict.fromkeys(names, _ONE), max(high, 0), max(low, 0)))
        return Instance(self, constraints, [])

    def miss(self, row: Constraint) -> tuple[int, Fraction]:
        """Return the whole number nearest to the sum over an implied `row`, and how far it is."""
        load = total(map(self.chances.__getitem__, row.weights))
        return round(load), abs(load - round(load))

    def note_near_miss(self, implied: Instance) -> None:
        """Chances that were rounded to a few decimals miss their sums by more than the usual snap."""
        for row in implied.constraints:
            if row.minimum < row.capacity:
                whole, miss = self.miss(row)
                if whole and miss <= _NEAR_MISS:
                    text = (
                        f"{quote(row.name)} misses {whole} by {to_short(miss, 2)}, so outcomes choose "
                        f"{row.minimum} or {row.capacity} there. "
                        "If that is only rounding, give a larger --snap"
                    )
                    warnings.warn(Notice(text), stacklevel=3)
                    return

    def on(self, instance: Instance) -> GivenPoint:
        """Return the point in the names of `instance`. A variable that it leaves out has chance 0.

        A point without labels goes by the order of the variables, unless its own names are just theirs.
        """
        known = set(instance.variables)
        if known == self.keys() or (self.labelled and known >= self.keys()):
            return self
        if self.labelled:
            return self._renamed(_respelled(self, instance.variables))
        shape = len(self.rows or ()), len(self.columns or ())
        if self.rows and (labels := grid_labels(instance.variables, shape)):
            if (theirs := tuple(map(len, labels))) != shape:
                ours, other = (" × ".join(map(str, sides)) for sides in (shape, theirs))
                raise PointError(f"the point is a matrix of {ours}, but the instance has one of {other}")
            chances = iter(self.values())
            rows = {row: {column: next(chances) for column in labels[1]} for row in labels[0]}
            needed = {r: {c: x for c, x in rows[r].items() if x or f"{r}:{c}" in known} for r in rows}
            return matrix_point(needed).on(instance)
        if len(self) != len(known):
            raise PointError(
                f"the point has {len(self):,} entries and no labels, "
                f"but the instance has {len(known):,} variables"
            )
        return GivenPoint(dict(zip(instance.variables, self.values(), strict=True)))

    def _renamed(self, names: Mapping[str, str]) -> GivenPoint:
        rows, columns = (
            side and {label: [names[name] for name in line] for label, line in side.items()}
            for side in (self.rows, self.columns)
        )
        return GivenPoint({names[name]: x for name, x in self.items()}, rows, columns)


def _respelled(names: Collection[str], variables: Sequence[str]) -> dict[str, str]:
    """Map each name to the one variable that differs from it at most in letter case, or "_" for a space."""
    alike, known = defaultdict(list), set(variables)
    for variable in variables:
        alike[folded(variable.replace("_", " "))].append(variable)
    matches = {name: [name] if name in known else alike[folded(name.replace("_", " "))] for name in names}
    uses = Counter(variable for match in matches.values() for variable in match)
    if unknown := [n for n, match in matches.items() if n not in known and [uses[v] for v in match] != [1]]:
        raise PointError(
            f"the point names {quote_some(unknown)}, but the instance has no such variable: "
            f"it has {quote_some(variables, 3)}"
        )
    return {name: match[0] for name, match in matches.items()}


def grid_labels(
    variables: Sequence[str], shape: tuple[int, int] | None = None
) -> tuple[list[str], list[str]] | None:
    """Return the labels of the rows and of the columns in order, if all `variables` are "row:column".

    Labels that are positions within `shape`, from 1 or from 0, keep their place, unless the variables
    spell out a whole matrix in an order of their own. Other labels go by first appearance.
    """
    cells = [name.split(":") for name in variables]
    if {len(cell) for cell in cells} != {2}:
        return None
    rows, columns = (list(dict.fromkeys(side)) for side in zip(*cells, strict=True))
    if cells != sorted(cells) and cells == [[row, column] for row in rows for column in columns]:
        return rows, columns
    for first in (1, 0):
        down, across = ([str(first + k) for k in range(n)] for n in shape or (len(rows), len(columns)))
        if set(rows) <= set(down) and set(columns) <= set(across):
            return down, across
    return rows, columns


def matrix_point(rows: Mapping[str, Mapping[str, Fraction]]) -> GivenPoint:
    """Return the point whose variable "row:column" has the chance `rows[row][column]`."""
    across = {row: [f"{row}:{column}" for column in cells] for row, cells in rows.items()}
    chances: dict[str, Fraction] = {}
    down = defaultdict(list)
    for row, cells in rows.items():
        chances.update(zip(across[row], cells.values(), strict=True))
        for column, name in zip(cells, across[row], strict=True):
            down[column].append(name)
    if len(chances) < sum(map(len, across.values())):
        twice = Counter(name for names in across.values() for name in names).most_common(1)[0][0]
        raise PointError(f"two cells are named {quote(twice)}: take the colons out of the labels")
    return GivenPoint(chances, across, dict(down))


def chance(value: Fraction, what: str) -> Fraction:
    """Return `value`, unless it lies further outside 0..1 than rounding could explain."""
    p, q = value.numerator, value.denominator
    if _LEEWAY * max(-p, p - q) > q:
        raise PointError(f"{what} is {to_short(value)}, but a chance lies between 0 and 1")
    return value


def snap_of(snap: object) -> Fraction:
    distance = non_negative(snap, "--snap")
    if 2 * distance >= 1:
        raise InputError(f"--snap must be below 1/2, such as 1e-9, and is {to_short(distance)}")
    return distance


def require_size(entries: int) -> None:
    if entries > MAX_ENTRIES:
        raise LimitError(f"the point has more entries than the limit of {MAX_ENTRIES:,}")


def point_of(data: Any) -> GivenPoint:
    """Return the point that a vector, a matrix, a pandas table or a mapping from pairs holds.

    A list counts from 0, like every vector. The rows and columns of a matrix count from 1.
    """
    if isinstance(data, GivenPoint):
        return data
    entries = entries_of(data := _plain(data), "the point")
    if not any(map(is_vector, entries.values())):
        require_size(len(entries))
        return GivenPoint(_chances(entries), labelled=hasattr(data, "items"))
    rows, size = {}, 0
    for key, row in entries.items():
        cells = entries_of(row, at("point", key))
        require_size(size := size + len(cells))
        rows[key] = _counted(_chances(cells, key), row)
    lists = {key: len(rows[key]) for key, row in entries.items() if not hasattr(row, "items")}
    if len(set(lists.values())) > 1:
        short, long = min(lists, key=lists.__getitem__), max(lists.values())
        raise PointError(
            f"{at('point', short)} has {lists[short]} entries, but another row has {long}", short
        )
    return replace(
        matrix_point(_counted(rows, data)), labelled=hasattr(data, "items") or len(lists) < len(rows)
    )


def _plain(data: Any) -> Any:
    """Return other libraries' matrices, and mappings from pairs, as rows."""
    if hasattr(data, "toarray"):  # SciPy
        require_size(data.shape[0] * data.shape[1])
        return data.toarray()
    if hasattr(data, "iterrows"):  # pandas
        if data.index.has_duplicates:
            raise PointError("two rows of the point have the same label")
        return dict(data.iterrows())
    if isinstance(data, Mapping) and data and all(isinstance(key, tuple) and len(key) == 2 for key in data):
        rows: dict[str, dict[object, object]] = defaultdict(dict)
        for (row, column), entry in data.items():
            rows[name_of(row, "the point")][column] = entry
        return rows
    return data


def _chances(entries: Mapping[str, object], *row: str) -> dict[str, Fraction]:
    chances, what = {}, at("point", *row) if row else "point"
    for name, entry in entries.items():
        try:
            if isinstance(entry, float) and 0 <= entry <= 1:  # the usual case needs no message built
                chances[name] = parse(str(entry))
            else:
                chances[name] = chance(number_of(entry, place := at(what, name)), place)
        except InputError as error:
            raise PointError(error.cause, *row, name) from None
    return chances


def _counted(entries: dict[str, Any], data: object) -> dict[str, Any]:
    """Return the `entries` of `data` counted from 1, unless it has labels."""
    return entries if hasattr(data, "items") else {str(k): x for k, x in enumerate(entries.values(), 1)}
