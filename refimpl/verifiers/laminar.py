"""0/1 rows that split into two laminar families: alpha = 1.

Such rows are totally unimodular (Edmonds), so every vertex of X is an outcome.
"""

from fractions import Fraction

from refimpl.errors import require
from refimpl.lp.maximize import best_vertex
from refimpl.model.laminar import Families, split
from refimpl.model.polytope import Polytope
from refimpl.verifiers.greedy import BuiltinVerifier, Weights


def laminar_verifier(polytope: Polytope, hint: bool) -> BuiltinVerifier | None:
    if any(set(row.values()) != {1} for row in polytope.rows) or not isinstance(
        split(polytope.rows), Families
    ):
        return None

    def choose(weights: Weights) -> list[int]:
        x, one = best_vertex(polytope, weights, hint=hint)
        require(one == 1, "Laminar, integrality", "a vertex is fractional")
        return sorted(x)

    return BuiltinVerifier("LP vertex", Fraction(1), choose)
