"""Set packing: local ratio along a fixed order, alpha = max over j of max over X of x(N(j)).

N(j) is j with the later variables that share a row with it, and x(S) is the sum of x over S.

Forwards, give each j the share δ_j = max(0, w_j - c_j), where the charge c_j sums the shares of the
earlier variables in conflict with j. Backwards, take each j with δ_j > 0 that still fits.

1. Each k has w_k <= δ_k + c_k = Σ δ_j over the j with k in N(j), with equality if δ_k > 0.
2. So each x in X has <w, x> <= Σ δ_j x(N(j)) <= alpha Σ δ_j.
3. A j with δ_j > 0 is taken, or was blocked by a later variable. So the outcome y has y(N(j)) >= 1,
   and by the equality in 1, <w, y> = Σ δ_j y(N(j)) >= Σ δ_j.

Adding whatever else fits only raises <w, y>. The technique is Bar-Yehuda and Even's local ratio.

A *cover* of j bounds x(N(j)) by weak duality. Take multipliers y_i >= 0 of the rows, and let g_k be their
sum over k's rows. Then x_k <= g_k x_k + max(0, 1 - g_k) as 0 <= x_k <= 1, and Σ g_k x_k <= Σ y_i.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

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


def shares(polytope: Polytope, weights: Weights, rank: Mapping[int, int]) -> dict[int, int]:
    """Return the positive δ_j, in the order of `rank`."""
    delta: dict[int, int] = {}
    sharers: dict[int, list[int]] = defaultdict(list)
    for j in sorted(weights, key=rank.__getitem__):
        rows = [sharers[i] for i in polytope.columns[j]]
        if (share := residual(weights[j], map(delta.__getitem__, set().union(*rows)))) > 0:
            delta[j] = share
            for row in rows:
                row.append(j)
    return delta


def local_ratio_verifier(polytope: Polytope, order: Sequence[int], alpha: Fraction) -> BuiltinVerifier:
    """Return the rule for `order`. The caller has proved that x(N(j)) <= alpha for all j and all x in X."""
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
