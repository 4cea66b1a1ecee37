"""The parts by reserve: the variables of size below 1/k, in the room that `verifiers.reserve` leaves."""

from fractions import Fraction

from refimpl.decomposition.numbered import Decomposition, NumberedLottery, Observer, divided
from refimpl.decomposition.pipeline import decompose
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.decomposition.weakening import weaken
from refimpl.model.polytope import NamedPolytope, Vector
from refimpl.ranges.part import Part
from refimpl.verifiers.greedy import BuiltinVerifier
from refimpl.verifiers.reserve import Reserve, with_rooms


class ReservePart(Part):
    def __init__(self, space: NamedPolytope, k: int, hint: bool) -> None:
        self.reserve = reserve = Reserve(space.polytope, k)
        self.fixed, self.hint = reserve.large, hint
        verifier = BuiltinVerifier("rounding into a reserve", Fraction(1), lambda w: reserve.rounded(w, hint))
        super().__init__(f"reserve-{k}", space, verifier)
        small = set(range(space.polytope.size)) - self.fixed
        polytope, scales = with_rooms(space.polytope, reserve.rooms(), small)
        self.add(polytope, {space.constraints[i].name: scale for i, scale in scales.items()})

    def decompose(
        self, point: Vector, epsilon: Fraction, method: str, observe: Observer | None
    ) -> Decomposition:
        """Decompose the few fractional entries, in the room that the whole ones leave. Then add those."""
        x, one = point
        certain = frozenset(j for j in x if x[j] == one)
        beside = NumberedVerifier(
            lambda weights: self.reserve.rounded(weights.numerators, self.hint, certain),
            Fraction(1),
            self.space.names,
            lambda outcome: self.space.objection(certain.union(outcome)),
        )
        rest = decompose(Vector({j: x[j] for j in x if x[j] < one}, one), beside, epsilon, method, observe)
        full = NumberedLottery({y | certain: w for y, w in rest.lottery.weights.items()}, rest.lottery.total)
        lottery, steps, bound = weaken(full, divided(point, 1 + epsilon))
        return rest._replace(
            lottery=lottery, weakenings=rest.weakenings + steps, weakening_bound=rest.weakening_bound + bound
        )
