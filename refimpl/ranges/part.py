"""One part of an inner range: a polytope, and the way from each of its points to a lottery."""

from collections.abc import Mapping
from fractions import Fraction

from refimpl.decomposition.numbered import Decomposition, Observer
from refimpl.decomposition.pipeline import decompose
from refimpl.model.instance import Constraint
from refimpl.model.polytope import NamedPolytope, Polytope, Vector
from refimpl.verifiers.choice import numbered_verifier
from refimpl.verifiers.greedy import BuiltinVerifier, Weights


class Part:
    """The points of `limits` that are 0 on `fixed`, divided by the alpha of `verifier`.

    `space` is X, and `limits` numbers the variables as it does. For any weights, `verifier` returns an
    outcome that is worth as much as the best point of the part.
    """

    fixed: frozenset[int] = frozenset()

    def __init__(self, name: str, space: NamedPolytope, verifier: BuiltinVerifier) -> None:
        self.name, self.space, self.verifier = name, space, verifier
        self.limits = space._replace(
            polytope=Polytope(space.polytope.size, [], []), constraints=[], scales=[]
        )

    def add(self, polytope: Polytope, scales: Mapping[str, int]) -> None:
        """Append the rows of `polytope`. Each is the row of that name in docs/ranges.md, times its scale."""
        old = self.limits
        rows, capacities = (
            [*old.polytope.rows, *polytope.rows],
            [*old.polytope.capacities, *polytope.capacities],
        )
        self.limits = old._replace(
            polytope=Polytope(polytope.size, rows, capacities),
            constraints=[*old.constraints, *(Constraint(f"{self.name}:{name}", {}, 0) for name in scales)],
            scales=[*old.scales, *map(Fraction, scales.values())],
        )

    def prepare(self, weights: Weights) -> None:
        """If `limits` holds only some of the rows, add those that are likely to bind for `weights`."""

    def cuts_off(self, point: Vector) -> bool:
        """If `limits` holds only some of the rows, add those that `point` breaks. Say if there were any."""
        return False

    def decompose(
        self, point: Vector, epsilon: Fraction, method: str, observe: Observer | None
    ) -> Decomposition:
        """Return a lottery whose mean is `point` of `limits`, over the verifier's alpha and 1 + `epsilon`."""
        return decompose(point, numbered_verifier(self.verifier, self.space), epsilon, method, observe)
