"""The least mass of known outcomes whose sum dominates t, by an exact LP. This is not in the paper.

    min Σ λ_y  subject to  Σ λ_y y >= t,        whose dual is the packing LP
    max <t, w>  subject to  <w, y> <= 1 for each known outcome y, and 0 <= w <= 1.

The bounds w <= 1 stand for the single variables. So each variable of t must be known to fit alone.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from refimpl.decomposition.numbered import EMPTY, NumberedLottery, Outcome
from refimpl.lp.program import Basis, Program, tie_weights
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope, Vector


class LeastMass(NamedTuple):
    """The optimal λ, as `weights` over `total`, and the optimal w."""

    weights: dict[Outcome, int]
    total: int
    prices: Vector
    basis: Basis


def least_mass(target: Vector, outcomes: Sequence[Outcome], start: Basis | None = None) -> LeastMass:
    """Solve the LP. The `outcomes` lie within the target's support."""
    t, d = target
    support = list(t)
    position = {k: j for j, k in enumerate(support)}
    rows = [{position[k]: 1 for k in sorted(y)} for y in outcomes]
    program = Program(Polytope(len(support), rows, [1] * len(rows)), list(t.values()), tie_weights(support))
    solution = optimize(program, start)  # no hint: the duals are the lottery, which must not depend on floats
    weights = {outcomes[i]: weight for i, weight in sorted(solution.duals.numerators.items())}
    for j, weight in solution.bound_duals.numerators.items():
        single = frozenset([support[j]])
        weights[single] = weights.get(single, 0) + weight
    w, denominator = solution.point
    prices = Vector({support[j]: w[j] for j in sorted(w)}, denominator)
    return LeastMass(weights, solution.duals.denominator * d, prices, solution.basis)


def filled(weights: dict[Outcome, int], total: int) -> NumberedLottery:
    """Give the empty outcome the mass that `weights` leave."""
    rest = total - sum(weights.values())
    return NumberedLottery(weights | {EMPTY: rest} if rest else weights, total)


def reweighted(target: Vector, mean: Vector, outcomes: Iterable[Outcome]) -> NumberedLottery | None:
    """Return a lottery that dominates `target` wherever `mean` is positive, if `outcomes` allow one."""
    t, d = target
    reached = Vector({k: share for k, share in t.items() if mean.numerators[k]}, d)
    weights, total, _, _ = least_mass(reached, list(dict.fromkeys(outcomes)))
    return filled(weights, total) if sum(weights.values()) <= total else None
