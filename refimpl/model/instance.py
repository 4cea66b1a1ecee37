"""A problem in the user's own names: 0/1 variables, rows `l <= A x <= b`, and agents' values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple, TypeVar

from refimpl.errors import InputError, RefimplError, quote
from refimpl.model.numbers import Number, non_negative, over_common_denominator, shared_number, to_short

_Part = TypeVar("_Part")


@dataclass(frozen=True, init=False)
class Constraint:
    """The chosen variables' `weights` sum to between `minimum` and `capacity`. A missing name weighs 0."""

    name: str
    weights: Mapping[str, Fraction]
    capacity: Fraction
    minimum: Fraction

    def __init__(
        self, name: str, weights: Mapping[str, Number], capacity: Number, minimum: Number = 0
    ) -> None:
        vars(self)["name"] = _name(name, "the name of a constraint")
        try:
            vars(self).update(
                weights=_sparse(weights, "weight"),
                capacity=non_negative(capacity, "the capacity"),
                minimum=non_negative(minimum, "the minimum"),
            )
            if self.minimum and self.minimum > self.capacity:
                raise InputError(
                    f"the minimum {to_short(self.minimum)} is above the capacity {to_short(self.capacity)}"
                )
        except RefimplError as error:
            raise type(error)(f"constraint {quote(name)}: {error.cause}") from None


@dataclass(frozen=True, init=False)
class Agent:
    """An outcome is worth the sum of its variables' `values`. `attributes` serve only reports."""

    name: str
    values: Mapping[str, Fraction]
    attributes: Mapping[str, str]

    def __init__(
        self, name: str, values: Mapping[str, Number], attributes: Mapping[str, str] | None = None
    ) -> None:
        vars(self)["name"] = _name(name, "the name of an agent")
        try:
            vars(self).update(
                values=_sparse(values, "value"), attributes=_labels(attributes, "the attributes")
            )
        except RefimplError as error:
            raise type(error)(f"agent {quote(name)}: {error.cause}") from None


@dataclass(frozen=True, init=False, repr=False)
class Instance:
    """Variables, constraints and agents. `titles` (of variables) and `description` serve only reports."""

    variables: tuple[str, ...]
    constraints: tuple[Constraint, ...]
    agents: tuple[Agent, ...]
    titles: Mapping[str, str]
    description: str

    def __init__(
        self,
        variables: Iterable[str],
        constraints: Iterable[Constraint],
        agents: Iterable[Agent],
        *,
        titles: Mapping[str, str] | None = None,
        description: str = "",
    ) -> None:
        vars(self).update(
            variables=tuple(
                _name(name, "the name of a variable") for name in _parts(variables, str, "variables")
            ),
            constraints=_parts(constraints, Constraint, "constraints"),
            agents=_parts(agents, Agent, "agents"),
            titles=_labels(titles, "the titles"),
            description=_text(description, "the description"),
        )
        _require_distinct(self.variables, "variables")
        _require_distinct([constraint.name for constraint in self.constraints], "constraints")
        _require_distinct([agent.name for agent in self.agents], "agents")
        known = frozenset(self.variables)
        for constraint in self.constraints:
            _require_known(constraint.weights, known, "constraint", constraint.name)
        for agent in self.agents:
            _require_known(agent.values, known, "agent", agent.name)
        _require_known(self.titles, known, "the field", "titles")

    @property
    def oversized(self) -> tuple[str, ...]:
        """The variables that do not fit alone. They are fixed at 0, since Lemma 2 fails with them."""
        too_heavy = oversized_in(map(in_integers, self.constraints))
        return tuple(name for name in self.variables if name in too_heavy)

    @property
    def is_packing(self) -> bool:
        """Whether no constraint has a minimum, so that each part of a feasible outcome is feasible."""
        return not any(constraint.minimum for constraint in self.constraints)

    def __repr__(self) -> str:
        return (
            f"<Instance: {len(self.variables):,} variables, {len(self.constraints):,} constraints, "
            f"{len(self.agents):,} agents>"
        )


class IntegerRow(NamedTuple):
    """The upper side of a constraint, multiplied by `scale`."""

    weights: dict[str, int]
    capacity: int
    scale: int


def in_integers(constraint: Constraint) -> IntegerRow:
    if (shared := shared_number(constraint.weights.values())) is not None:
        (p, q), (r, s) = shared.as_integer_ratio(), constraint.capacity.as_integer_ratio()
        scale = lcm(q, s)
        return IntegerRow(dict.fromkeys(constraint.weights, p * scale // q), r * scale // s, scale)
    weights, scale = over_common_denominator([*constraint.weights.values(), constraint.capacity])
    capacity = weights.pop()
    return IntegerRow(dict(zip(constraint.weights, weights, strict=True)), capacity, scale)


def oversized_in(rows: Iterable[IntegerRow]) -> set[str]:
    tight = (row for row in rows if row.weights and max(row.weights.values()) > row.capacity)
    return {name for weights, capacity, _ in tight for name, weight in weights.items() if weight > capacity}


def require_instance(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, such as read_instance returns, not {type(instance).__name__}"
        )
    return instance


def require_packing(instance: object, file: str | None = None) -> Instance:
    """Return `instance` if the paper applies to it."""
    checked = require_instance(instance)
    for constraint in checked.constraints:
        if constraint.minimum:
            raise InputError(
                f"this is not a packing problem: constraint {quote(constraint.name)} has the minimum "
                f"{to_short(constraint.minimum)}. For given chances, refimpl decompose makes a lottery, and "
                "refimpl certify --point or --any-point judges one",
                file=file,
            )
    return checked


def welfare(instance: Instance) -> dict[str, Fraction]:
    """Return the sum of the agents' values for each variable that anyone values."""
    totals, unit = welfare_in_units(instance)
    return {name: Fraction(total, unit) for name, total in totals.items()}


def welfare_in_units(instance: Instance) -> tuple[dict[str, int], int]:
    """Return `welfare` times the least number that makes every agent's values integers, and that number."""
    names = [name for agent in instance.agents for name in agent.values]
    values, denominator = over_common_denominator(v for a in instance.agents for v in a.values.values())
    totals = dict.fromkeys(names, 0)
    for name, value in zip(names, values, strict=True):
        totals[name] += value
    return totals, denominator


def _text(text: object, what: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{what} must be text, not {type(text).__name__}")
    if not text.isascii() and any("\ud800" <= c <= "\udfff" for c in text):
        raise InputError(f"{what}, {quote(text)}, is not valid Unicode")
    return text


def _name(name: object, what: str) -> str:
    text = _text(name, what)
    if not text:
        raise InputError(f"{what} is empty")
    return text


def _labels(labels: object, what: str) -> dict[str, str]:
    if labels is None:
        return {}
    if not isinstance(labels, Mapping):
        raise InputError(f"{what} must map text to text, not be {type(labels).__name__}")
    return {_text(key, what): _text(label, what) for key, label in labels.items()}


def _sparse(numbers: Mapping[str, Number], kind: str) -> dict[str, Fraction]:
    """Return a copy of `numbers` that is exact and has no zeros."""
    if not isinstance(numbers, Mapping):
        raise InputError(f"the {kind}s must map names to numbers, not be {type(numbers).__name__}")
    sparse = {}
    for name, number in numbers.items():
        if type(number) is Fraction and number.numerator > 0:  # the usual case needs no message built
            sparse[name] = number
        elif value := non_negative(number, f"the {kind} of {quote(name)}"):
            sparse[name] = value
    return sparse


def _parts(parts: Iterable[_Part], kind: type[_Part], what: str) -> tuple[_Part, ...]:
    if isinstance(parts, str) or not isinstance(parts, Iterable):
        raise InputError(f"the {what} must be a list, not {type(parts).__name__}")
    listed = tuple(parts)
    for part in listed:
        if not isinstance(part, kind):
            raise InputError(f"each of the {what} must be of type {kind.__name__}, not {type(part).__name__}")
    return listed


def _require_distinct(names: list[str] | tuple[str, ...], what: str) -> None:
    if len(set(names)) < len(names):
        raise InputError(f"two {what} are named {quote(Counter(names).most_common(1)[0][0])}")


def _require_known(names: Mapping[str, object], known: frozenset[str], kind: str, owner: str) -> None:
    if not known.issuperset(names):
        unknown = next(name for name in names if name not in known)
        raise InputError(f"{kind} {quote(owner)} names {quote(unknown)}, which is not a variable")
