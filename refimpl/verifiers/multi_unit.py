"""A multi-unit auction with exclusive bids (a multiple-choice knapsack): greedy, alpha = 2.

The LP uses only the bids on the upper concave hull of each bidder's (units, weight) points. It buys
upgrades along those hulls, steepest first, until one to a bid b no longer fits whole. So the LP is at
most the bids held by then plus w_b, and b fits alone. Lavi and Swamy use the same greedy.
"""

from collections import defaultdict
from fractions import Fraction

from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import BuiltinVerifier, Weights, best, densest_first, first_fit, heaviest_first
from refimpl.verifiers.structure import Assignment


def multi_unit_verifier(polytope: Polytope, assignment: Assignment) -> BuiltinVerifier | None:
    supplies = {i for i in assignment.machines if i is not None}
    if len(supplies) != 1:
        return None
    supply, bidders, units = polytope.capacities[supplies.pop()], assignment.jobs, assignment.sizes

    def choose(weights: Weights) -> list[int]:
        gains, extra_units = _upgrades(weights, bidders, units)
        held, room = {}, supply
        for j in densest_first(gains, extra_units):
            if extra_units[j] > room:
                break
            held[bidders[j]], room = j, room - extra_units[j]
        order = heaviest_first(weights)
        rest = [j for j in order if bidders[j] not in held]
        return best(weights, first_fit(polytope, [*held.values(), *rest]), first_fit(polytope, order))

    return BuiltinVerifier("multi-unit greedy", Fraction(2), choose)


def _upgrades(weights: Weights, bidders: list[int], units: list[int]) -> tuple[Weights, dict[int, int]]:
    """Return the weight and the units that each bid on a hull adds to the one before it."""
    gains: dict[int, int] = {}
    extra: dict[int, int] = {}
    hulls: dict[int, list[int]] = defaultdict(list)
    for j in sorted(weights, key=lambda j: (units[j], -weights[j])):
        hull = hulls[bidders[j]]
        gain, more = (
            (weights[j] - weights[hull[-1]], units[j] - units[hull[-1]]) if hull else (weights[j], units[j])
        )
        if gain <= 0:
            continue
        while hull and gains[hull[-1]] * more <= gain * extra[hull[-1]]:  # the last bid is under the hull
            last = hull.pop()
            gain, more = gain + gains.pop(last), more + extra.pop(last)
        hull.append(j)
        gains[j], extra[j] = gain, more
    return gains, extra
