"""Set packing: local ratio along a fixed order, alpha = max over j of max over X of x(N(j)).

N(j) is j with the later variables that share a row with it, and x(S) is the sum of x over S.

Forwards, give each j the share δ_j = max(0, w_j - c_j), where the charge c_j sums the shares of the
earlier variables in conflict with j. Backwards, take each j with δ_j > 0 that still fits.

1. Each k has w_k <= δ_k + c_k = Σ δ_j over the j with k in N(j), with equality if δ_k > 0.
2. So each x in X has <w, x> <= Σ δ_j x(N(j)) <= alpha Σ δ_j.
3. A j with δ_j > 0 is taken, or was blocked by a later variable. So the outcome y has y(N(j)) >= 1,
   and by the equality in 1, <w, y> = Σ δ_j y(N(j)) >= Σ δ_j.

Adding whatever else fits only raises <w, y>. The technique is Bar-Yehuda and Even's local ratio.

With weighted rows, k counts in N(j) by its `conflict` c_jk <= 1, and the same three steps hold.

A *cover* of j bounds x(N(j)) by weak duality. Take multipliers y_i >= 0 of the rows, and let g_k be their
sum over k's rows. Then x_k <= g_k x_k + max(0, 1 - g_k) as 0 <= x_k <= 1, and Σ g_k x_k <= Σ y_i.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from flint import fmpq

from refimpl.errors import require
from refimpl.model.polytope import Polytope
from refimpl.paper.notation import Scalar
from refimpl.verifiers.greedy import BuiltinVerifier, Weights, first_fit, heaviest_first, value


def residual(weight: Scalar, earlier_shares: Iterable[Scalar]) -> Scalar:
    """Return w_j - c_j. It is δ_j where it is positive."""
    return weight - sum(earlier_shares)


def lack(covered: Scalar, one: Scalar) -> Scalar:
    """Return 1 - g_k. Where it is positive, it is the multiplier of x_k <= 1."""
    return one - covered


def cover_bound(multipliers: Iterable[Scalar], positive_lacks: Iterable[Scalar]) -> Scalar:
    """Return the bound of weak duality on x(N(j))."""
    return sum(multipliers) + sum(positive_lacks)


def blocking_load(capacity: Scalar, weight: Scalar) -> Scalar:
    """Return the least whole load of a row that leaves no room for `weight`."""
    return capacity - weight + 1


def conflict(polytope: Polytope, j: int, k: int, scale: int) -> int:
    """Return c_jk = min(1, Σ a_ik / (b_i - a_ij + 1) over j's rows), times a common denominator `scale`."""
    own, other, b = polytope.columns[j], polytope.columns[k], polytope.capacities
    return min(
        scale, sum([other[i] * (scale // blocking_load(b[i], a)) for i, a in own.items() if i in other])
    )


def conflict_scale(polytope: Polytope, j: int) -> int:
    return lcm(*[blocking_load(polytope.capacities[i], a) for i, a in polytope.columns[j].items()])


def shares(polytope: Polytope, weights: Weights, rank: Mapping[int, int]) -> dict[int, Any]:
    """Return the positive δ_j, in the order of `rank`: integers for set packing, and otherwise fmpq."""
    delta: dict[int, Any] = {}
    scales: dict[int, int] = {}
    sharers: dict[int, list[int]] = defaultdict(list)
    for j in sorted(weights, key=rank.__getitem__):
        rows = [sharers[i] for i in polytope.columns[j]]
        earlier = set[int]().union(*rows)
        charges: Iterable[Scalar] = map(delta.__getitem__, earlier)
        if not polytope.is_set_packing:
            charges = [delta[k] * fmpq(conflict(polytope, k, j, scales[k]), scales[k]) for k in earlier]
        if (share := residual(weights[j], charges)) > 0:
            delta[j], scales[j] = share, 1 if polytope.is_set_packing else conflict_scale(polytope, j)
            for row in rows:
                row.append(j)
    return delta


def local_ratio_verifier(polytope: Polytope, order: Sequence[int], alpha: Fraction) -> BuiltinVerifier:
    """Return the verifier for `order`. The caller has proved x(N(j)) <= alpha for all j, on all of X."""
    rank = {j: position for position, j in enumerate(order)}

    def choose(weights: Weights) -> list[int]:
        delta = shares(polytope, weights, rank)
        rest = [j for j in heaviest_first(weights) if j not in delta]
        chosen = first_fit(polytope, [*reversed(delta), *rest])
        require(
            value(weights, chosen) >= sum(delta.values()),
            "Local ratio, outcome",
            "the outcome is worth less than the sum of the shares",
        )
        return chosen

    return BuiltinVerifier("local ratio", alpha, choose)
