"""The claim that each agent's price is its fractional VCG price.

    price = LP(without the agent's values v) - (LP - v.x*)        expected = price / (alpha (1 + epsilon))

A pair (x, y) proves LP(without v) as the relaxation's proves LP. The sums for the whole welfare are taken
once for each pair, and an agent corrects them on its own variables only. A pair that is given as changes
corrects the relaxation's sums likewise.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from .duality import Bound, check_non_negative, priced, repriced, unpriced
from .errors import CheckError, Refuted, quote
from .exact import Ratio, Vector, contrast, difference, dot, plus, show, vector
from .model import Changes, Instance, Pair, Payment, Relaxation
from .parts import home


class _Proved(NamedTuple):
    """A point of the range, as the sum of `terms`; its welfare; and an upper bound for each part."""

    terms: list[Vector]
    welfare: Ratio
    bounds: list[Bound]


def check_payments(
    instance: Instance,
    relaxation: Relaxation,
    bounds: list[Bound],
    payments: dict[str, Payment],
    loss: Fraction,
) -> None:
    """Every price and expected payment is right. `bounds` are those of the checked `relaxation`."""
    served: dict[str | None, list[str]] = {}  # by the agent in whose entry the pair stands
    for name, (_, _, proof) in payments.items():
        served.setdefault(name if isinstance(proof, Pair | Changes) else proof, []).append(name)
    pairs = _Pairs(instance, relaxation, bounds)
    for owner, names in served.items():
        try:
            proved = pairs.proved(None if owner is None else payments[owner].proof)
        except CheckError as error:
            raise error.within(f"the proof of the price of agent {quote(owner)}") from None
        for name in names:
            values = instance.agents[name].values
            others = _minus(pairs.own.welfare, _value_at(values, pairs.own.terms))
            p, q = _minus(_optimum_without(name, values, proved), others)
            _check_equal(payments[name].price, (p, q), "price", name)
            expected = p * loss.denominator, q * loss.numerator
            _check_equal(payments[name].expected, expected, "expected payment", name)


class _Pairs:
    """Checks that a pair's point lies in the range, and that its duals are not negative."""

    def __init__(self, instance: Instance, relaxation: Relaxation, bounds: list[Bound]) -> None:
        self.instance, self.pair, self.parts = instance, relaxation.pair, [bound.part for bound in bounds]
        self.own = _Proved([self.pair.point], relaxation.value.as_integer_ratio(), bounds)
        self.bounds_after = lru_cache(maxsize=64)(self._bounds_after)  # many proofs change the duals alike

    def proved(self, proof: object) -> _Proved:
        c, unit = self.instance.welfare
        if isinstance(proof, Pair):
            if not self._fits(proof.point):
                home(self.parts, proof.point)
            welfare = dot(proof.point.numerators, c), proof.point.denominator * unit
            return _Proved([proof.point], welfare, priced(self._unpriced, proof.duals))
        if isinstance(proof, Changes):
            shift = difference(proof.point, self.pair.point)
            if not self._stays(shift):
                home(self.parts, plus(self.pair.point, shift))
            welfare = _minus(self.own.welfare, (-dot(shift.numerators, c), shift.denominator * unit))
            return _Proved([self.pair.point, shift], welfare, self.bounds_after(tuple(proof.duals.items())))
        return self.own

    def _bounds_after(self, changes: tuple[tuple[str, Ratio], ...]) -> list[Bound]:
        check_non_negative(vector(dict(changes)), "the dual of constraint")
        shift = difference(dict(changes), self.pair.duals)
        return [repriced(bound, shift) for bound in self.own.bounds]

    @cached_property
    def _unpriced(self) -> list[Bound]:
        return [unpriced(part, self.instance) for part in self.parts]

    @cached_property
    def _fits(self) -> Callable[[Vector], bool]:
        """The quick test of a whole point, as a move from 0: it costs only the columns of its variables."""
        return home(self.parts, self.pair.point).near(Vector({}, 1))

    @cached_property
    def _stays(self) -> Callable[[Vector], bool]:
        return home(self.parts, self.pair.point).near(self.pair.point)


def _optimum_without(name: str, values: Vector, proved: _Proved) -> Ratio:
    """Return LP(without `values`): the point's welfare without them, if no bound is above that."""
    primal = _minus(proved.welfare, _value_at(values, proved.terms))
    for bound in proved.bounds:
        if (gap := _minus(bound.without(values), primal))[0] > 0:
            raise Refuted(
                f"the price of agent {quote(name)} is not proved: without its values, the point's welfare "
                f"is {show(*primal)}, and the bound of the duals is {show(*gap)} more"
            )
    return primal


def _value_at(values: Vector, terms: list[Vector]) -> Ratio:
    """Return v.x, where x is the sum of `terms`, whose denominators divide the last one's."""
    unit = terms[-1].denominator
    return sum([dot(values.numerators, x) * (unit // one) for x, one in terms]), values.denominator * unit


def _check_equal(stated: Ratio, proved: Ratio, noun: str, name: str) -> None:
    if stated[0] * proved[1] != proved[0] * stated[1]:
        amounts = contrast(Fraction(*proved), Fraction(*stated))
        raise Refuted(f"the {noun} of agent {quote(name)} is {amounts} as stated")


def _minus(a: Ratio, b: Ratio) -> Ratio:
    return a[0] * b[1] - b[0] * a[1], a[1] * b[1]
