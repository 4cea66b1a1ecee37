"""Instances from plain data or NumPy arrays. `vectors` says what a vector and a matrix may be."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.errors import InputError, quote
from refimpl.model.bids import Bid, auction_of, listing
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import Number, non_negative, to_short
from refimpl.model.point import point_of
from refimpl.model.vectors import Matrix, Vector, at, entries_of, is_vector, name_of, number_of

__all__ = ["allocation", "assignment", "auction", "knapsack", "packing"]

Bound: TypeAlias = "Number | Vector"  # one number stands for all rows

_Numbers = dict[str, Fraction]
_ONE = Fraction(1)


def knapsack(values: Vector, weights: Vector, capacity: Number, *, minimum: Number = 0) -> Instance:
    """Return the problem of choosing items whose `weights` sum to between `minimum` and `capacity`.

    Each item is a variable and an agent, and needs both a value and a weight.
    """
    profits, sizes = _vector(values, "values"), _vector(weights, "weights")
    _require_same(profits, "values", sizes, "weights")
    row = Constraint("capacity", sizes, _number(capacity, "capacity"), _number(minimum, "minimum"))
    return Instance(profits, [row], _singles(profits))


def packing(values: Vector | Matrix, weights: Matrix, capacities: Vector, *, minimums: Bound = 0) -> Instance:
    """Return the problem of maximising `values` over 0/1 vectors x with `weights @ x <= capacities`.

    If `values` is a vector, it names all variables and each is an agent. If it is a matrix, each of
    its rows is an agent, and the variables are those that its rows name. With `minimums`, which
    are lower bounds on `weights @ x`, it is a problem for `realise` and `certify`, but not for `solve`.
    """
    entries = entries_of(values, "values")
    if any(is_vector(entry) for entry in entries.values()):
        table, variables = _matrix(entries, "values")
        agents = [Agent(name, row) for name, row in table.items()]
    else:
        profits = _vector(entries, "values")
        variables, agents = list(profits), _singles(profits)
    rows, _ = _matrix(weights, "weights", variables)
    limits = _vector(capacities, "capacities")
    _require_same(rows, "weights", limits, "capacities")
    least = _bounds(minimums, "minimums", rows, "weights")
    constraints = [Constraint(name, row, limits[name], least.get(name, 0)) for name, row in rows.items()]
    return Instance(variables, constraints, agents)


def assignment(values: Matrix, sizes: Matrix | None = None, capacities: Vector | None = None) -> Instance:
    """Return the problem of giving each job to at most one agent. `values[i][j]` is i's value for job j.

    The `sizes` of an agent's jobs sum to at most its capacity. Sizes are 1 unless given, and so are
    capacities unless sizes are. The variable "i:j" exists for each pair that `values` has.
    """
    profits, jobs = _matrix(values, "values")
    if sizes is None:
        loads = {agent: dict.fromkeys(row, _ONE) for agent, row in profits.items()}
    elif capacities is None:
        raise InputError("sizes need capacities: give one for each agent")
    else:
        loads, _ = _matrix(sizes, "sizes", jobs)
    limits = dict.fromkeys(profits, _ONE) if capacities is None else _vector(capacities, "capacities")
    _require_same(profits, "values", loads, "sizes")
    _require_same(profits, "values", limits, "capacities")
    variables: list[str] = []
    constraints, agents = [], []
    takers: dict[str, _Numbers] = {job: {} for job in jobs}
    for agent, row in profits.items():
        _require_within(row, at("values", agent), loads[agent], at("sizes", agent))
        names = {job: _variable(agent, job) for job in row}
        variables += names.values()
        agents.append(Agent(agent, {name: row[job] for job, name in names.items()}))
        load = {name: loads[agent][job] for job, name in names.items()}
        constraints.append(Constraint(f"agent {agent}", load, limits[agent]))
        for job, name in names.items():
            takers[job][name] = _ONE
    constraints += [Constraint(f"job {job}", column, _ONE) for job, column in takers.items()]
    return Instance(variables, constraints, agents)


def allocation(
    matrix: Matrix,
    *,
    row_min: Bound = 0,
    row_max: Bound | None = None,
    column_min: Bound = 0,
    column_max: Bound | None = None,
) -> Instance:
    """Return the problem of choosing cells of `matrix`, with so many in each row and each column.

    The matrix, usually that of the chances, gives only the shape and the labels: the variables are named
    as in a point. A bound is one number for all, or a vector. There are no agents.
    """
    point = point_of(matrix)
    if not (point.rows and point.columns):
        raise InputError("the matrix must have rows and columns, but is a single vector")
    constraints = []
    sides = ("row", point.rows, row_min, row_max), ("column", point.columns, column_min, column_max)
    for kind, lines, low, high in sides:
        least = _bounds(low, f"{kind}_min", lines, "the matrix")
        most = {} if high is None else _bounds(high, f"{kind}_max", lines, "the matrix")
        for label, names in lines.items():
            minimum, weights = least.get(label, 0), dict.fromkeys(names, _ONE)
            constraints.append(Constraint(f"{kind} {label}", weights, most.get(label, len(names)), minimum))
    return Instance(point, constraints, [])


def auction(
    bids: Iterable[tuple[str | int, Number, Iterable[str | int] | Mapping[Any, Number]]],
    supply: Vector | None = None,
) -> Instance:
    """Return the auction of `bids`, each `(bidder, price, items)`. A bidder wins at most one of its bids.

    `items` lists names, or maps them to quantities. There is one of each item, unless `supply` gives
    the quantities of all. A bid is the variable "bidder:item+2*item", as in a bid sheet.
    """
    stock = None if supply is None else _vector(supply, "supply")
    listed = []
    places: dict[str, str] = {}
    for key, bid in entries_of(bids, "bids").items():
        place = at("bids", key)
        bidder, price, bundle = _bid(bid, place)
        _require_supplied(bundle, place, stock)
        name = _variable(bidder, listing(bundle))
        if places.setdefault(name, place) != place:
            raise InputError(f"{places[name]} and {place} are both the bid {quote(name)}: keep one")
        listed.append(Bid(name, bidder, price, bundle))
    return auction_of(listed, stock or {})


def _bid(bid: Any, place: str) -> tuple[str, Fraction, _Numbers]:
    parts = list(bid) if is_vector(bid) and not isinstance(bid, Mapping | Set) else []
    if len(parts) != 3:
        raise InputError(f"{place} must be (bidder, price, items), not {quote(bid)}")
    bidder, price, items = parts
    what = f"the items of {place}"
    if hasattr(items, "items"):
        bundle = {item: quantity for item, quantity in _vector(items, f"{place}[2]").items() if quantity}
    elif is_vector(items):
        listed = [name_of(item, what) for item in items]
        bundle = dict.fromkeys(listed, _ONE)
        if len(bundle) < len(listed):
            raise InputError(f"{what} repeat a name: list each item once, or map names to quantities")
    else:
        raise InputError(f"{what} must be a list of names or a mapping to quantities, not {quote(items)}")
    if not bundle:
        raise InputError(f"{place} has no items")
    return name_of(bidder, place), _number(price, f"the price of {place}"), dict(sorted(bundle.items()))


def _bounds(bound: object, what: str, labels: Collection[str], owner: str) -> _Numbers:
    """Return the bounds by label. A list goes by position, and a mapping may leave labels out."""
    if not is_vector(bound):
        return dict.fromkeys(labels, _number(bound, what))
    bounds = _vector(bound, what)
    if hasattr(bound, "items"):
        _require_within(bounds, what, labels, owner)
        return bounds
    if len(bounds) != len(labels):
        raise InputError(f"{what} has {len(bounds)} entries, but {owner} needs {len(labels)}")
    return dict(zip(labels, bounds.values(), strict=True))


def _require_supplied(bundle: _Numbers, place: str, stock: _Numbers | None) -> None:
    if stock is not None:
        _require_within(bundle, place, stock, "supply")
        return
    for item, quantity in bundle.items():
        if quantity != 1:
            raise InputError(f"{place} is for {to_short(quantity)} of {quote(item)}: give the supply")


def _singles(values: _Numbers) -> list[Agent]:
    return [Agent(name, {name: value}) for name, value in values.items()]


def _variable(owner: str, thing: str) -> str:
    """Lottery files separate variables by white space, so the names that we make up have none."""
    return "_".join(f"{owner}:{thing}".split())


def _matrix(
    data: object, what: str, columns: list[str] | None = None
) -> tuple[dict[str, _Numbers], list[str]]:
    """Return the rows and the names of the columns. If `columns` is given, it is that of `values`."""
    entries = entries_of(data, what)
    rows = {name: _vector(row, at(what, name)) for name, row in entries.items()}
    known = dict.fromkeys((c for row in rows.values() for c in row) if columns is None else columns)
    by_position = all(name == str(k) for k, name in enumerate(sorted(known, key=lambda c: (len(c), c))))
    for name, row in rows.items():
        if not hasattr(entries[name], "items") and by_position and len(row) != len(known):
            raise InputError(f"{at(what, name)} has {len(row)} entries, but there are {len(known)} columns")
        _require_within(row, at(what, name), known, "values")
    return rows, list(known)


def _vector(data: object, what: str) -> _Numbers:
    return {name: _number(entry, at(what, name)) for name, entry in entries_of(data, what).items()}


def _number(entry: object, what: str) -> Fraction:
    return non_negative(number_of(entry, what), what)


def _require_within(names: Collection[str], what: str, known: Collection[str], owner: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{what} has an entry {quote(name)}, but {owner} has none")


def _require_same(first: Collection[str], what: str, second: Collection[str], other: str) -> None:
    _require_within(first, what, second, other)
    _require_within(second, other, first, what)
