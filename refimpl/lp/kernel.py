"""Linear systems in the kernel K = A[tight rows, basic variables] of a basis.

`Kernel` eliminates afresh for each basis, which is best when a good suggestion leaves few pivots.
"""

from collections.abc import Mapping, Sequence

from refimpl.lp.linear import System
from refimpl.lp.program import Basis
from refimpl.model.polytope import Polytope, Vector


class Kernel:
    def __init__(self, polytope: Polytope, basis: Basis) -> None:
        self.basis = basis
        position = {i: p for p, i in enumerate(basis.tight)}
        rows: list[dict[int, int]] = [{} for _ in basis.tight]
        for j in basis.basic:
            for i, weight in polytope.columns[j].items():
                if i in position:
                    rows[position[i]][j] = weight
        self._system = System(rows)

    def solve(self, right: Mapping[int, int]) -> Vector:
        """Return the x with K x = right, on the tight rows."""
        return self._system.solve([right.get(i, 0) for i in self.basis.tight])

    def solve_transposed(self, right: Sequence[int]) -> Vector:
        """Return the y with K^T y = right, on the basic variables."""
        y, denominator = self._system.solve_transposed({j: right[j] for j in self.basis.basic})
        return Vector({self.basis.tight[p]: entry for p, entry in y.items()}, denominator)
