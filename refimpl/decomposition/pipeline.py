"""The whole decomposition: approximate, pad, weaken."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from refimpl.decomposition import by_the_paper
from refimpl.decomposition.clipped import approximate
from refimpl.decomposition.lossless import dominate
from refimpl.decomposition.numbered import Decomposition, Observer, divided
from refimpl.decomposition.padding import pad
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.decomposition.weakening import weaken
from refimpl.errors import InputError, InvariantError, quote, require
from refimpl.model.numbers import exact, to_short
from refimpl.model.polytope import Vector

DEFAULT_EPSILON = Fraction(1, 100)


def epsilon_for(method: str, epsilon: object) -> Fraction:
    """Return the eps that `method` runs with. None asks for the method's default."""
    if method not in ["clipped", "lossless", *by_the_paper.RULES]:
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
    point: Vector, verifier: NumberedVerifier, epsilon: Fraction, method: str, observe: Observer | None = None
) -> Decomposition:
    """Return a lottery over feasible outcomes whose mean is exactly `point` / (alpha (1 + eps))."""
    target = divided(point, verifier.alpha)
    if verifier.objection:  # a run that zigzags gets the same few answers again and again
        verifier = verifier._replace(objection=lru_cache(16)(verifier.objection))
    if method == "clipped":
        result = _clipped(target, verifier, epsilon, observe)
    elif method == "lossless":
        result = _lossless(target, verifier, observe)
    else:
        result = by_the_paper.decompose(target, verifier, epsilon, method, observe)
    if verifier.objection:
        for outcome in result.lottery.weights:
            if objection := verifier.objection(outcome):
                raise InvariantError(f"an outcome {objection}", statement="Definition 1, feasibility")
    return result


def _clipped(
    target: Vector, verifier: NumberedVerifier, epsilon: Fraction, observe: Observer | None
) -> Decomposition:
    near, iterations, bound = approximate(target, verifier, epsilon, observe)
    verifier.require_alone(target, near.weights)
    lottery, *weakenings = weaken(pad(near, target, epsilon), divided(target, 1 + epsilon))
    return Decomposition(lottery, iterations, bound, *weakenings)


def _lossless(target: Vector, verifier: NumberedVerifier, observe: Observer | None) -> Decomposition:
    dominating, iterations = dominate(target, verifier, observe)
    lottery, *weakenings = weaken(dominating, target)
    require(
        len(lottery.weights) <= len(target.numerators) + 1,
        "Lossless, support",
        "there are more than s + 1 outcomes",
    )
    return Decomposition(lottery, iterations, None, *weakenings)
