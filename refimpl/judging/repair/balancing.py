"""Change a few of the likeliest outcomes' probabilities, so that some sums of chances become exact.

That is a linear system, most often with redundant equations. A basis is chosen modulo a prime, which can
only make it too small, and the exact solution is then held to every equation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from flint import nmod_mat

from refimpl.decomposition.numbered import NumberedLottery, aligned
from refimpl.lp.linear import solve
from refimpl.model.polytope import Vector

_PRIME = 2**31 - 1


def balanced(
    given: NumberedLottery, classes: Sequence[Sequence[int]], target: Vector
) -> NumberedLottery | None:
    """Return a lottery over the `given` outcomes in which each class has its total chance at `target`.

    Returns None if none is found this way.
    """
    lottery, wanted = aligned(given, target)
    outcomes = sorted(lottery.weights, key=lambda outcome: -lottery.weights[outcome])
    class_of = {j: i for i, members in enumerate(classes) for j in members}
    columns = [Counter(map(class_of.get, outcome)) for outcome in outcomes]
    rows = [[1] * len(outcomes), *([column.get(i, 0) for column in columns] for i in range(len(classes)))]

    def missing(candidate: NumberedLottery) -> list[int]:
        mean, factor = candidate.mean().numerators, candidate.total // lottery.total
        sums = (sum(wanted[j] * factor - mean.get(j, 0) for j in members) for members in classes)
        return [candidate.total - sum(candidate.weights.values()), *sums]

    right = missing(lottery)
    basis = _pivots(nmod_mat([[*row, side] for row, side in zip(rows, right, strict=True)], _PRIME))
    if len(outcomes) in basis:
        return None
    needed = _pivots(nmod_mat([[row[k] for row in rows] for k in basis], _PRIME))
    changes, unit = solve(
        [{k: rows[i][k] for k in basis if rows[i][k]} for i in needed], [right[i] for i in needed]
    )
    weights = {y: w for k, y in enumerate(outcomes) if (w := lottery.weights[y] * unit + changes.get(k, 0))}
    result = NumberedLottery(weights, lottery.total * unit)
    return result if result.has_mass_one() and not any(missing(result)) else None


def _pivots(matrix: nmod_mat) -> list[int]:
    """Return the columns that do not depend on those before them."""
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for k in range(matrix.ncols()):
        if len(pivots) < rank and int(echelon[len(pivots), k]):
            pivots.append(k)
    return pivots
