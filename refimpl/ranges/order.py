"""The part by order, for any packing. Sort the variables by size, Σ_i a_ij / b_i. Each j has the row

    x_j + Σ over later k of c_jk x_k <= 1,        where c_jk is `verifiers.local_ratio.conflict`.

Later variables that block j have Σ c_jk >= 1. So `decomposition.first_fit` finds room for j, and local
ratio is a verifier with alpha = 1. For set packing this part holds X/alpha: j's rivals fill at most its
own rows, and the later ones, which have as many rows each, fill at most all m.

The rows are dense and few of them bind, so each is made only when a point breaks it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from refimpl.decomposition.first_fit import fitted
from refimpl.decomposition.numbered import Decomposition, Observer
from refimpl.model.polytope import NamedPolytope, Polytope, Vector
from refimpl.ranges.part import Part
from refimpl.verifiers.greedy import Weights
from refimpl.verifiers.local_ratio import conflict, conflict_scale, local_ratio_verifier, shares
from refimpl.verifiers.reserve import sizes_in


class OrderPart(Part):
    def __init__(self, space: NamedPolytope) -> None:
        polytope = space.polytope
        sizes, _ = sizes_in(polytope, range(len(polytope.rows)))
        self.order = sorted(range(polytope.size), key=sizes.__getitem__)  # ties stay in the order of names
        self.rank = {j: position for position, j in enumerate(self.order)}
        self.made: set[int] = set()
        super().__init__("order", space, local_ratio_verifier(polytope, self.order, Fraction(1)))

    def prepare(self, weights: Weights) -> None:
        self._make(shares(self.space.polytope, weights, self.rank))  # a dual solution, and a good one

    def cuts_off(self, point: Vector) -> bool:
        (x, one), columns = point, self.space.polytope.columns
        later: dict[int, list[int]] = defaultdict(list)
        broken = []
        for j in reversed(self.order):
            row, scale = self._row(j, later)
            if sum([c * x[k] for k, c in row.items()]) > (one - x.get(j, 0)) * scale:
                broken.append(j)
            for i in columns[j] if j in x else ():
                later[i].append(j)
        self._make(broken)
        return bool(broken)

    def decompose(
        self, point: Vector, epsilon: Fraction, method: str, observe: Observer | None
    ) -> Decomposition:
        if method != "lossless":
            return super().decompose(point, epsilon, method, observe)
        return fitted(self.space.polytope, point, self.order[::-1], observe)

    def _make(self, variables: Iterable[int]) -> None:
        polytope, rank = self.space.polytope, self.rank
        rows, scales = [], {}
        for j in sorted(set(variables) - self.made):
            later = {i: [k for k in polytope.rows[i] if rank[k] > rank[j]] for i in polytope.columns[j]}
            row, scale = self._row(j, later)
            self.made.add(j)
            if row:
                rows.append(dict(sorted((row | {j: scale}).items())))
                scales[self.space.names[j]] = scale
        self.add(Polytope(polytope.size, rows, list(scales.values())), scales)

    def _row(self, j: int, later: Mapping[int, Sequence[int]]) -> tuple[dict[int, int], int]:
        """Return c_jk for the k that `later` lists for j's rows, and the common denominator."""
        polytope = self.space.polytope
        rivals = set[int]().union(*map(later.__getitem__, polytope.columns[j]))
        if polytope.is_set_packing:
            return dict.fromkeys(rivals, 1), 1
        scale = conflict_scale(polytope, j)
        return {k: conflict(polytope, j, k, scale) for k in rivals}, scale
