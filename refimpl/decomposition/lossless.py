"""A lottery whose mean is exactly t = x*/alpha, with at most s + 1 outcomes. This is not in the paper.

Peeling usually finds one in at most s calls to the verifier. Otherwise columns are generated for the LP
of `least_mass`. While its optimum exceeds 1, the verifier's x for the dual weights w has
<w, x> >= <w, t> > 1, so x is new. There are finitely many outcomes, so this ends; no polynomial bound is
claimed. A basic optimum has at most s outcomes and surpluses together, and Algorithm 2 adds at most one
outcome for each surplus.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from refimpl.decomposition.least_mass import filled, least_mass
from refimpl.decomposition.numbered import NumberedLottery, NumberedStep, Observer, Outcome
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.errors import require
from refimpl.model.polytope import Vector
from refimpl.paper.notation import Scalar

_Report = Callable[[Outcome, Vector, int], None]


def peeled(remainder: dict[int, Scalar], outcome: Outcome) -> tuple[Scalar, dict[int, Scalar]]:
    """Return the least remainder among the outcome's variables, and what is left without that much of it."""
    weight = min([remainder[k] for k in outcome])
    left = dict(remainder)
    for k in outcome:
        left[k] -= weight
        if left[k] == 0:
            del left[k]
    return weight, left


def dominate(
    target: Vector, verifier: NumberedVerifier, observe: Observer | None = None
) -> tuple[NumberedLottery, int]:
    """Return a lottery whose mean dominates `target`, and the number of calls to the verifier."""
    calls = count(1)

    def report(chosen: Outcome, shortfall: Vector, total: int) -> None:
        iteration = next(calls)
        if observe:
            observe(NumberedStep(iteration, chosen, None, shortfall, total))

    weights, total = _peel(target, verifier, report), target.denominator
    if sum(weights.values()) > total:
        weights, total = _generate_columns(target, verifier, list(weights), report)
    lottery = filled(weights, total)
    require(lottery.has_mass_one(), "Lossless, total mass", "the probabilities do not sum to 1")
    return lottery, next(calls) - 1


def _peel(target: Vector, verifier: NumberedVerifier, report: _Report) -> dict[Outcome, int]:
    """Return weights, over the target's denominator, whose outcomes sum to the target."""
    remainder, denominator = target
    weights = {}
    while remainder:
        outcome = verifier.beyond(Vector(remainder, denominator), target)[0].intersection(remainder)
        weights[outcome], left = peeled(remainder, outcome)
        require(len(left) < len(remainder), "Lossless, peeling", "a step cleared no coordinate")
        remainder = left
        report(outcome, Vector(remainder, denominator), denominator)
    return weights


def _generate_columns(
    target: Vector, verifier: NumberedVerifier, outcomes: list[Outcome], report: _Report
) -> NumberedLottery:
    """Return weights of mass at most 1 whose outcomes sum to at least the target."""
    t, d = target
    weights, total, w, basis = least_mass(target, outcomes)
    while sum(weights.values()) > total:
        newest = verifier.beyond(w, target)[0].intersection(t)
        require(newest not in outcomes, "Lossless, new column", "the verifier's outcome is already known")
        outcomes.append(newest)
        weights, total, w, basis = least_mass(target, outcomes, basis)
        mass = sum(weights.values())  # scaled down to mass 1, the weights fall short by at most this
        report(newest, Vector({k: t[k] * (mass - total) for k in t if mass > total}, d * mass), total)
    return NumberedLottery(weights, total)
