"""The whole decomposition: approximate, pad, weaken."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from refimpl.decomposition.approximation import METHODS, approximate
from refimpl.decomposition.extension import NumberedVerifier
from refimpl.decomposition.lossless import cover
from refimpl.decomposition.mixture import NumberedLottery, Observer, divided
from refimpl.decomposition.padding import pad
from refimpl.decomposition.weakening import weaken
from refimpl.errors import InputError, InvariantError, quote, require
from refimpl.model.numbers import exact, to_short
from refimpl.model.polytope import Vector

DEFAULT_EPSILON = Fraction(1, 100)


class Decomposition(NamedTuple):
    """`iteration_bound` is None where no bound is proved."""

    mixture: NumberedLottery
    iterations: int
    iteration_bound: int | None
    weakenings: int
    weakening_bound: int


def epsilon_for(method: str, epsilon: object) -> Fraction:
    """Return the eps that `method` runs with. None asks for the method's default."""
    if method not in [*METHODS, "lossless"]:
        raise InputError(f"the method must be clipped, rounded, literal or lossless, not {quote(method)}")
    if epsilon is None:
        return Fraction() if method == "lossless" else DEFAULT_EPSILON
    eps = exact(epsilon, "epsilon")
    if method == "lossless" and eps != 0:
        raise InputError(f"the lossless method has epsilon 0, not {to_short(eps)}: leave epsilon out")
    if method != "lossless" and eps <= 0:
        raise InputError(
            f"epsilon is {to_short(eps)}, but the {method} method needs it above 0, such as 1/100. "
            "The lossless method works with epsilon 0"
        )
    return eps


def decompose(
    point: Vector, oracle: NumberedVerifier, epsilon: Fraction, method: str, observe: Observer | None = None
) -> Decomposition:
    """Return a lottery over feasible outcomes whose mean is exactly `point` / (alpha (1 + eps))."""
    target = divided(point, oracle.alpha)
    bound: int | None = None
    if method == "lossless":
        dominating, iterations = cover(target, oracle, observe)
    else:
        near, iterations, bound = approximate(target, oracle, epsilon, METHODS[method], observe)
        dominating = pad(near, target, epsilon, METHODS[method].clips, oracle)
    mixture, weakenings, weakening_bound = weaken(dominating, divided(target, 1 + epsilon))

    if method == "lossless":
        require(
            len(mixture.weights) <= len(target.numerators) + 1,
            "Lossless, support",
            "there are more than s + 1 outcomes",
        )
    if oracle.objection:
        for outcome in mixture.weights:
            if objection := oracle.objection(outcome):
                raise InvariantError(f"an outcome {objection}", statement="Definition 1, feasibility")
    return Decomposition(mixture, iterations, bound, weakenings, weakening_bound)
