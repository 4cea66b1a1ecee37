"""Move a point that was computed in floats to where it was meant, by at most a given distance in each entry.

An entry, or a row's sum, has a *goal* if it lies that near a whole number or a bound, or beyond a bound.
A point that is at all its goals stays. Zeros always stay, and the result always lies in X.

On two laminar families, a result is found whenever some near point lies in X, and it reaches the goals of
all entries and quotas whenever some near point does. On other packing rows only the first is promised,
and on the rest neither. Each way of moving only proposes a point, and one exact test accepts it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import isqrt, lcm
from typing import Any, NamedTuple

from refimpl.decomposition.circulation import Circulation
from refimpl.decomposition.network import Bihierarchy, Network, bihierarchy_of
from refimpl.errors import LimitError, quote, quote_some
from refimpl.model.instance import Constraint, Instance, in_integers
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import denominator_bits, from_fmpq, over_common_denominator, to_fmpq, to_short
from refimpl.model.point import PointError
from refimpl.model.polytope import overload

MAX_BITS = 100_000  # of the point's common denominator
# The denominators of a projection grow with the number of rows, so it yields early to flows.
_FEW_ROWS, _MANY_ROWS = 50, 500
_DUST = 1000  # a chance so many times smaller than the distance was never meant

_Point = dict[str, Fraction]


class _Row(NamedTuple):
    """A constraint on the point's support: low <= (weights . x) / largest <= high."""

    constraint: Constraint
    weights: dict[str, int]
    largest: int
    low: Fraction
    high: Fraction


def snap(
    point: Mapping[str, Fraction],
    instance: Instance,
    distance: Fraction,
    families: Bihierarchy | str | None = None,
) -> _Point:
    """Return the non-zero entries of a point of X within `distance` of `point`.

    If none is found, raise a PointError that names a constraint which `point` breaks.
    `families` spares computing `bihierarchy_of(instance)` again.
    """
    x = _support(point, instance, distance)
    rows = [_on_support(constraint, x) for constraint in instance.constraints]
    goals = [_goal(load, r.low, r.high, distance) for r, load in zip(rows, _loads(rows, x), strict=True)]
    rounded = {name: _or_goal(entry, distance) for name, entry in x.items()}

    def proposals() -> Iterator[tuple[_Point, Sequence[Fraction | None]]]:
        """Yield points, the plainest first, each with the goals that it must reach."""
        if rounded == x:
            yield x, goals
        yield _simplest(rounded, distance), goals
        split = families or bihierarchy_of(instance)
        aims = [(row, goal) for row, goal in zip(rows, goals, strict=True) if goal is not None]
        if len(aims) <= (_MANY_ROWS if isinstance(split, str) else _FEW_ROWS):
            yield _projected(rounded, aims), goals
        if isinstance(split, str):
            yield _lowered(x, rounded, rows, distance), [None] * len(rows)
        else:
            yield _rerouted(x, rounded, split, distance), [None] * len(rows)

    for z, wanted in proposals():
        if (
            all(
                row.low <= load <= row.high and goal in (None, load)
                for row, load, goal in zip(rows, _loads(rows, z), wanted, strict=True)
            )
            and all(0 <= entry.numerator <= entry.denominator for entry in z.values())
            and largest_move(x, z) <= distance
        ):
            return {name: entry for name, entry in z.items() if entry}
    raise _outside(x, rows, distance)


def largest_move(start: Mapping[str, Fraction], end: Mapping[str, Fraction]) -> Fraction:
    """Return the largest difference in an entry of `start`. A name that `end` lacks means 0."""
    pairs = ((entry, end.get(name, 0)) for name, entry in start.items() if entry)
    return max((abs(entry - other) for entry, other in pairs if entry is not other), default=Fraction())


def without_dust(lottery: Lottery[str], budget: Fraction) -> Lottery[str]:
    """Give the likeliest outcome the chances of those that only rounding explains.

    Sums that were meant to be equal differ by about 1e-16, and each such gap becomes an outcome. The mean
    moves by at most `budget`, and an entry or a sum that is the same in all outcomes does not move.
    """
    p, q = (budget / _DUST).as_integer_ratio()
    specks = [(y, chance) for y, chance in lottery.items() if chance.numerator * q <= p * chance.denominator]
    if not specks:
        return lottery
    chances, dust = dict(lottery), Fraction()
    for outcome, chance in sorted(specks, key=lambda speck: speck[1]):
        if dust + chance <= budget:
            dust += chances.pop(outcome)
    chances[max(chances, key=chances.__getitem__)] += dust
    return Lottery(chances)


def _support(point: Mapping[str, Fraction], instance: Instance, distance: Fraction) -> _Point:
    """Return the entries that may stay positive, by name. The others must be that near 0."""
    x = dict(sorted((name, entry) for name, entry in point.items() if entry))
    for name, entry in x.items():
        if not 0 < entry.numerator <= entry.denominator and (excess := max(-entry, entry - 1)) > distance:
            side = f"{to_short(excess)} {'below 0' if entry < 0 else 'above 1'}"
            raise PointError(f"the chance of {quote(name)} is {side}, and --snap is {to_short(distance)}")
    oversized = set(instance.oversized)
    if heavy := [name for name in x if name in oversized and x[name] > distance]:
        row = next(row for row in instance.constraints if row.weights.get(heavy[0], 0) > row.capacity)
        raise PointError(
            f"the point is positive at {quote_some(heavy)}, which cannot be chosen even alone: "
            f"{quote(heavy[0])} breaks constraint {quote(row.name)}"
        )
    if denominator_bits(x.values(), MAX_BITS) > MAX_BITS:
        raise LimitError(f"the point's common denominator is longer than the limit of {MAX_BITS:,} bits")
    return {name: entry for name, entry in x.items() if entry.numerator > 0 and name not in oversized}


def _on_support(constraint: Constraint, x: _Point) -> _Row:
    row = in_integers(constraint)
    weights = {name: weight for name, weight in row.weights.items() if name in x}
    largest = max(weights.values(), default=1)
    factor = Fraction(row.scale, largest)
    return _Row(constraint, weights, largest, constraint.minimum * factor, constraint.capacity * factor)


def _loads(rows: Sequence[_Row], x: _Point) -> list[Fraction]:
    numerators, unit = over_common_denominator(x.values())
    amounts = dict(zip(x, numerators, strict=True))
    return [
        Fraction(sum([weight * amounts[name] for name, weight in row.weights.items()]), unit * row.largest)
        for row in rows
    ]


def _goal(load: Fraction, low: Fraction, high: Fraction, distance: Fraction) -> Fraction | None:
    if not low < load < high:
        return max(low, min(load, high))
    near = [goal for goal in (Fraction(round(load)), low, high) if abs(load - goal) <= distance]
    return next((goal for goal in near if low <= goal <= high), None)


def _or_goal(entry: Fraction, distance: Fraction) -> Fraction:
    p, q = entry.numerator, entry.denominator
    whole = int(2 * p > q)
    return Fraction(whole) if abs(p - whole * q) * distance.denominator <= q * distance.numerator else entry


def _simplest(x: _Point, distance: Fraction) -> _Point:
    """Propose the fractions that floats such as 0.3333333333333333 stand for, if all share a small unit.

    Fractions with denominators up to `most` lie 2 * distance apart, so no other is as near.
    """
    most, unit = isqrt(int(1 / (2 * distance))) if distance else 0, 1
    simplest = cache(lambda entry: entry.limit_denominator(max(most, 1)))
    for entry in x.values():
        unit = lcm(unit, simplest(entry).denominator)
        if unit > most or abs(simplest(entry) - entry) > distance:
            return x
    return {name: simplest(entry) for name, entry in x.items()}


def _projected(x: _Point, aims: Sequence[tuple[_Row, Fraction]]) -> _Point:
    """Propose the nearest point at the rows' goals that keeps whole entries: x + Aᵀy with A Aᵀ y = gaps.

    Variables with the same chance and the same rows move alike, so equals stay equal.
    """
    from flint import fmpq_mat

    columns: dict[str, list[tuple[int, int]]] = {name: [] for name in x if x[name].denominator > 1}
    for i, (row, _) in enumerate(aims):
        for name in row.weights.keys() & columns.keys():
            columns[name].append((i, row.weights[name]))
    gram = [[0] * len(aims) for _ in aims]
    for column in columns.values():
        for i, first in column:
            for k, second in column:
                gram[i][k] += first * second
    loads = _loads([row for row, _ in aims], x)
    gaps = [to_fmpq((goal - load) * row.largest) for (row, goal), load in zip(aims, loads, strict=True)]
    entries: list[Any] = [entry for line, gap in zip(gram, gaps, strict=True) for entry in (*line, gap)]
    echelon, rank = fmpq_mat(len(aims), len(aims) + 1, entries).rref()
    y = [Fraction()] * (len(aims) + 1)  # the last is set only if the goals contradict each other
    for line in echelon.tolist()[:rank]:
        y[next(k for k, entry in enumerate(line) if entry)] = from_fmpq(line[-1])
    numerators, unit = over_common_denominator(y)
    moves = {name: sum([numerators[i] * weight for i, weight in column]) for name, column in columns.items()}
    return x | {name: x[name] + Fraction(move, unit) for name, move in moves.items() if move}


def _rerouted(x: _Point, start: _Point, families: Bihierarchy, distance: Fraction) -> _Point:
    """Propose a circulation within all bounds. Then give each arc its goal, if the earlier ones allow it."""
    network = Network(families, list(x))
    limits = [limit for quota in network.quotas for limit in (quota.low, quota.high)]
    (reach, *given), unit = over_common_denominator([distance, *x.values(), *limits])
    flow = network.flow_of(given[: len(x)])
    bounds = [(max(amount - reach, 0), min(amount + reach, unit)) for amount in flow[: len(x)]]
    bounds += [(int(quota.low * unit), int(quota.high * unit)) for quota in network.quotas]
    bounds.append((0, len(x) * unit))
    amounts = [entry.numerator * (unit // entry.denominator) for entry in start.values()]
    goals = {j: amount for j, amount in enumerate(amounts) if amount % unit == 0}
    for arc, quota in enumerate(network.quotas, len(x)):
        if (goal := _goal(Fraction(flow[arc], unit), quota.low, quota.high, distance)) is not None:
            goals[arc] = int(goal * unit)

    circulation = Circulation(network.arcs, network.flow_of(amounts), bounds)
    if all(map(circulation.mend, range(len(bounds)))):
        for arc, amount in goals.items():
            circulation.bound(arc, (amount, amount))
            if not circulation.mend(arc):
                circulation.bound(arc, bounds[arc])
    moved = {j for j in circulation.touched if j < len(x)}
    return start | {network.names[j]: Fraction(circulation.flow[j], unit) for j in moved}


def _lowered(x: _Point, start: _Point, rows: Sequence[_Row], distance: Fraction) -> _Point:
    """Propose to lower every entry of an overloaded row as far as it may go. That overloads no other."""
    over = [row for row, load in zip(rows, _loads(rows, start), strict=True) if load > row.high]
    return start | {name: max(x[name] - distance, Fraction()) for row in over for name in row.weights}


def _outside(x: _Point, rows: Sequence[_Row], distance: Fraction) -> PointError:
    """Blame the row whose entries would have to move the furthest."""
    needs = [
        max(row.low - load, load - row.high) * row.largest / (sum(row.weights.values()) or distance or 1)
        for row, load in zip(rows, _loads(rows, x), strict=True)
    ]
    worst = rows[needs.index(max(needs))].constraint
    hint = f". Moving each entry by up to {to_short(distance)} (--snap) did not bring it inside"
    return PointError(f"the point {overload(worst, x)}{hint * (max(needs) < Fraction(1, 100))}")
