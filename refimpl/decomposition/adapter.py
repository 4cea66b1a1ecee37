"""Turn a user's point and verifier into the numbered, integer form that the algorithms work on."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.errors import InputError, quote, quote_some
from refimpl.model.instance import Instance
from refimpl.model.numbers import Number, exact, non_negative, over_common_denominator, to_short
from refimpl.model.polytope import Vector, overload, polytope_of

Point: TypeAlias = "Mapping[Any, Number] | Iterable[Number]"
Known: TypeAlias = "Instance | Callable[[frozenset[Any]], bool] | None"


@dataclass(frozen=True, init=False)
class Verifier:
    """An integrality gap verifier (Definition 2).

    `choose` takes a non-negative Fraction for every variable, and returns the names of the variables in
    a feasible outcome that is worth at least 1/alpha of the LP optimum for those weights. It is given a
    dict, or a list where the point is a list.
    """

    choose: Callable[[Any], Iterable[Any]]
    alpha: Fraction

    def __init__(self, choose: Callable[[Any], Iterable[Any]], alpha: Number) -> None:
        if not callable(choose):
            raise InputError(f"a verifier needs a function from weights to variables, not {quote(choose)}")
        vars(self).update(choose=choose, alpha=exact(alpha, "alpha"))
        if self.alpha < 1:
            raise InputError(f"alpha must be at least 1, and is {to_short(1 - self.alpha)} below it")


def read_point(point: Point, what: str, signed: bool = False) -> tuple[list[Hashable], Vector]:
    """Return the names in their given order, and the non-zero entries: in [0, 1] unless `signed`."""
    if isinstance(point, str | bytes | Set) or not isinstance(point, Iterable):
        raise InputError(
            f"{what} must be a list of numbers or map names to numbers, not {type(point).__name__}"
        )
    entries: dict[Hashable, object] = dict(point if isinstance(point, Mapping) else enumerate(point))
    values = []
    for name, number in entries.items():
        values.append((exact if signed else non_negative)(number, f"{what} at {quote(name)}"))
        if values[-1] > 1 and not signed:
            raise InputError(
                f"{what} at {quote(name)} must be at most 1, and is {to_short(values[-1] - 1)} over"
            )
    numerators, denominator = over_common_denominator(values)
    return list(entries), Vector({k: p for k, p in enumerate(numerators) if p}, denominator)


def numbered_form(
    point: Point, verifier: Verifier, known: Known, signed: bool = False
) -> tuple[NumberedVerifier, Vector]:
    if not isinstance(verifier, Verifier):
        raise InputError("the verifier must be given with its alpha, as refimpl.Verifier(function, alpha)")
    names, vector = read_point(point, "the weights" if signed else "the point", signed)
    objection = _objection(known, names, vector)
    index = {name: k for k, name in enumerate(names)}

    def choose(xi: Vector) -> set[int]:
        weights = [Fraction()] * len(names)
        for k, weight in xi.fractions().items():
            weights[k] = weight
        answer = verifier.choose(
            dict(zip(names, weights, strict=True)) if isinstance(point, Mapping) else weights
        )
        chosen: set[int] = set()
        if (complaint := _read_answer(answer, index, chosen)) is not None:
            raise numbered.fault("Definition 2, answer", f"the verifier {complaint}", xi, chosen)
        return chosen

    numbered = NumberedVerifier(choose, verifier.alpha, names, objection)
    return numbered, vector


def _read_answer(answer: object, index: Mapping[Hashable, int], chosen: set[int]) -> str | None:
    """Put the answer's variables into `chosen`, or say what is wrong. Even an endless answer ends here."""
    if isinstance(answer, str | bytes | Mapping) or not isinstance(answer, Iterable):
        return f"must return a collection of the chosen variables, not {type(answer).__name__}"
    for name in answer:
        if not _is_variable(name, index):
            return f"returned {quote(name)}, which is not a variable of the point"
        if index[name] in chosen:
            return f"returned {quote(name)} twice; it must return the chosen variables, not a 0/1 vector"
        chosen.add(index[name])
    return None


def _is_variable(name: object, index: Mapping[Hashable, int]) -> bool:
    try:
        if name not in index:
            return False
    except TypeError:  # it cannot be hashed
        return False
    # True == 1.0 == 1, so the entries of a 0/1 vector would pass for positions.
    is_entry = type(name).__name__.startswith(("bool", "float"))
    return not is_entry or any(type(known) is type(name) and known == name for known in index)


def _objection(
    known: Known, names: list[Any], point: Vector
) -> Callable[[Collection[int]], str | None] | None:
    """Return the test of feasibility. An instance also adds its other variables to `names`."""
    if known is None:
        return None
    if isinstance(known, Instance):
        _require_inside(known, {names[k]: amount for k, amount in point.fractions().items()}, names)
        given = set(names)
        names += [name for name in known.variables if name not in given]
        space = polytope_of(known)

        def by_rows(outcome: Collection[int]) -> str | None:
            chosen = [names[k] for k in outcome]
            if oversized := sorted(name for name in chosen if name not in space.position):
                return f"holds {quote_some(oversized)}, which cannot be chosen even alone"
            return space.objection([space.position[name] for name in chosen])

        return by_rows
    if not callable(known):
        raise InputError(
            "the polytope must be an Instance, or a function that says if an outcome is feasible"
        )

    def by_function(outcome: Collection[int]) -> str | None:
        chosen = [names[k] for k in sorted(outcome)]
        return None if known(frozenset(chosen)) else f"is infeasible: {quote_some(chosen)}"

    return by_function


def _require_inside(instance: Instance, point: Mapping[str, Fraction], names: Iterable[Hashable]) -> None:
    variables = set(instance.variables)
    if unknown := [name for name in names if name not in variables]:
        raise InputError(f"the point names {quote_some(unknown)}, but the instance has no such variable")
    if oversized := [name for name in instance.oversized if name in point]:
        raise InputError(
            f"the point is positive at {quote_some(oversized)}, which cannot be chosen even alone"
        )
    for constraint in instance.constraints:
        if complaint := overload(constraint, point):
            raise InputError(f"the point {complaint}")
