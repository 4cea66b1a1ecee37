"""Instances from plain data or NumPy arrays.

A *vector* is a list, a one-dimensional array or a mapping from names; a *matrix* is a vector of vectors.
Position k is named "k", counting from 0. A mapping may leave out its zeros, and a list may not.
A float means the shortest decimal that prints as it, so 0.1 is 1/10. True and False are 1 and 0.
"""

from collections.abc import Collection, Iterable, Mapping, Set
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

from refimpl.errors import InputError, quote
from refimpl.model.bids import Bid, auction_of, listing
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import Number, non_negative, to_short

__all__ = ["assignment", "auction", "knapsack", "packing"]

Vector: TypeAlias = Iterable[Number] | Mapping[Any, Number]
Matrix: TypeAlias = Iterable[Vector] | Mapping[Any, Vector]

_Numbers = dict[str, Fraction]
_ONE = Fraction(1)


def knapsack(values: Vector, weights: Vector, capacity: Number) -> Instance:
    """Return the problem of choosing items whose `weights` sum to at most `capacity`.

    Each item is a variable and an agent, and needs both a value and a weight.
    """
    worth, sizes = _vector(values, "values"), _vector(weights, "weights")
    _require_same(worth, "values", sizes, "weights")
    return Instance(worth, [Constraint("capacity", sizes, _number(capacity, "capacity"))], _singles(worth))


def packing(values: Vector | Matrix, weights: Matrix, capacities: Vector) -> Instance:
    """Return the problem of maximising `values` over 0/1 vectors x with `weights @ x <= capacities`.

    If `values` is a vector, it names all variables and each is an agent. If it is a matrix, each of
    its rows is an agent, and the variables are those that its rows name.
    """
    entries = _entries(values, "values")
    if any(_is_vector(entry) for entry in entries.values()):
        table, variables = _matrix(entries, "values")
        agents = [Agent(name, row) for name, row in table.items()]
    else:
        worth = _vector(entries, "values")
        variables, agents = list(worth), _singles(worth)
    rows, _ = _matrix(weights, "weights", variables)
    limits = _vector(capacities, "capacities")
    _require_same(rows, "weights", limits, "capacities")
    return Instance(variables, [Constraint(name, row, limits[name]) for name, row in rows.items()], agents)


def assignment(values: Matrix, sizes: Matrix | None = None, capacities: Vector | None = None) -> Instance:
    """Return the problem of giving each job to at most one agent. `values[i][j]` is i's value for job j.

    The `sizes` of an agent's jobs sum to at most its capacity. Sizes are 1 unless given, and so are
    capacities unless sizes are. The variable "i:j" exists for each pair that `values` has.
    """
    worth, jobs = _matrix(values, "values")
    if sizes is None:
        loads = {agent: dict.fromkeys(row, _ONE) for agent, row in worth.items()}
    elif capacities is None:
        raise InputError("sizes need capacities: give one for each agent")
    else:
        loads, _ = _matrix(sizes, "sizes", jobs)
    limits = dict.fromkeys(worth, _ONE) if capacities is None else _vector(capacities, "capacities")
    _require_same(worth, "values", loads, "sizes")
    _require_same(worth, "values", limits, "capacities")
    variables: list[str] = []
    constraints, agents = [], []
    takers: dict[str, _Numbers] = {job: {} for job in jobs}
    for agent, row in worth.items():
        _require_within(row, _at("values", agent), loads[agent], _at("sizes", agent))
        names = {job: _variable(agent, job) for job in row}
        variables += names.values()
        agents.append(Agent(agent, {name: row[job] for job, name in names.items()}))
        load = {name: loads[agent][job] for job, name in names.items()}
        constraints.append(Constraint(f"agent {agent}", load, limits[agent]))
        for job, name in names.items():
            takers[job][name] = _ONE
    constraints += [Constraint(f"job {job}", column, _ONE) for job, column in takers.items()]
    return Instance(variables, constraints, agents)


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
    for key, bid in _entries(bids, "bids").items():
        place = _at("bids", key)
        bidder, price, bundle = _bid(bid, place)
        _require_supplied(bundle, place, stock)
        name = _variable(bidder, listing(bundle))
        if places.setdefault(name, place) != place:
            raise InputError(f"{places[name]} and {place} are both the bid {quote(name)}: keep one")
        listed.append(Bid(name, bidder, price, bundle))
    return auction_of(listed, stock or {})


def _bid(bid: Any, place: str) -> tuple[str, Fraction, _Numbers]:
    parts = list(bid) if _is_vector(bid) and not isinstance(bid, Mapping | Set) else []
    if len(parts) != 3:
        raise InputError(f"{place} must be (bidder, price, items), not {quote(bid)}")
    bidder, price, items = parts
    what = f"the items of {place}"
    if hasattr(items, "items"):
        bundle = {item: quantity for item, quantity in _vector(items, f"{place}[2]").items() if quantity}
    elif _is_vector(items):
        listed = [_name(item, what) for item in items]
        bundle = dict.fromkeys(listed, _ONE)
        if len(bundle) < len(listed):
            raise InputError(f"{what} repeat a name: list each item once, or map names to quantities")
    else:
        raise InputError(f"{what} must be a list of names or a mapping to quantities, not {quote(items)}")
    if not bundle:
        raise InputError(f"{place} has no items")
    return _name(bidder, place), _number(price, f"the price of {place}"), dict(sorted(bundle.items()))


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
    entries = _entries(data, what)
    rows = {name: _vector(row, _at(what, name)) for name, row in entries.items()}
    known = dict.fromkeys((c for row in rows.values() for c in row) if columns is None else columns)
    by_position = all(name == str(k) for k, name in enumerate(sorted(known, key=lambda c: (len(c), c))))
    for name, row in rows.items():
        if not hasattr(entries[name], "items") and by_position and len(row) != len(known):
            raise InputError(f"{_at(what, name)} has {len(row)} entries, but there are {len(known)} columns")
        _require_within(row, _at(what, name), known, "values")
    return rows, list(known)


def _vector(data: object, what: str) -> _Numbers:
    return {name: _number(entry, _at(what, name)) for name, entry in _entries(data, what).items()}


def _entries(data: Any, what: str) -> dict[str, object]:
    """Return the entries of a vector by name."""
    if hasattr(data, "columns") or hasattr(data, "toarray"):
        remedy = '.to_dict("index")' if hasattr(data, "columns") else ".toarray()"
        raise InputError(f"{what} is a {type(data).__name__}: pass its {remedy}")
    if not _is_vector(data) or isinstance(data, Set):
        raise InputError(f"{what} must be a list, an array or a mapping, not {type(data).__name__}")
    if not hasattr(data, "items"):
        whole = _kind(data) in ("b", "i", "u")  # floats stay as they are: a float32 prints as a float32
        return {str(k): entry for k, entry in enumerate(data.tolist() if whole else data)}
    entries: dict[str, object] = {}
    for key, entry in data.items():
        name = _name(key, what)
        if name in entries:
            raise InputError(f"{what} has the name {quote(name)} twice")
        entries[name] = entry
    return entries


def _is_vector(data: object) -> bool:
    return isinstance(data, Iterable) and not isinstance(data, str | bytes) and getattr(data, "ndim", 1) > 0


def _kind(data: object) -> str:
    """Return NumPy's letter for the type of an array or scalar, or "" for anything else."""
    return getattr(getattr(data, "dtype", None), "kind", "")


def _number(entry: Any, what: str) -> Fraction:
    if getattr(entry, "ndim", None) == 0:
        entry = entry.item() if _kind(entry) == "b" else entry[()]
    return non_negative(int(entry) if isinstance(entry, bool) else entry, what)


def _name(key: object, what: str) -> str:
    if isinstance(key, bool) or not isinstance(key, str | Integral) or key == "":
        raise InputError(f"a name in {what} must be non-empty text or an integer, not {quote(key)}")
    return str(key)


def _at(what: str, name: str) -> str:
    return f"{what}[{name if name.isdigit() else quote(name)}]"


def _require_within(names: Collection[str], what: str, known: Collection[str], owner: str) -> None:
    for name in names:
        if name not in known:
            raise InputError(f"{what} has an entry {quote(name)}, but {owner} has none")


def _require_same(first: Collection[str], what: str, second: Collection[str], other: str) -> None:
    _require_within(first, what, second, other)
    _require_within(second, other, first, what)
