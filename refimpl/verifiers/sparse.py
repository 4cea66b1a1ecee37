"""0/1 weights, integer capacities b, and at most k rows for each variable: greedy by weight, alpha = k.

The proof is a dual solution. Give each row that greedy fills the price y_i of its lightest chosen
variable, and each chosen j the multiplier z_j = max(0, w_j - Σ y_i over its rows). A rejected variable
met a full row of heavier ones, so (y, z) is feasible. Its cost Σ b_i y_i + Σ z_j is the sum over the
chosen j of max(w_j, Σ y_i over j's rows), which is at most k w_j since each y_i <= w_j.
"""

from fractions import Fraction

from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import BuiltinVerifier, first_fit, heaviest_first


def sparse_verifier(polytope: Polytope) -> BuiltinVerifier | None:
    if not polytope.is_set_packing and any(weight != 1 for row in polytope.rows for weight in row.values()):
        return None
    k = max(1, max(map(len, polytope.columns), default=0))
    return BuiltinVerifier(
        "greedy by weight", Fraction(k), lambda weights: first_fit(polytope, heaviest_first(weights))
    )
