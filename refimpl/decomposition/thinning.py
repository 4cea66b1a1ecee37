"""A short cut where the target is a vertex of X scaled only a little. This is not in the paper.

Such a target is so near the boundary that the other methods crawl. But most of the vertex's entries are 1.
Lay the few others end to end round the unit interval, and put all the whole ones into every cell. Each of
those must then be left out for a short time, so leave it out of the cells that overload one of its rows.
No proof says that this relieves every cell. Where it does not, the verifier's method is used.
"""

from fractions import Fraction
from itertools import pairwise

from refimpl.decomposition.numbered import Decomposition, NumberedLottery, Outcome, divided
from refimpl.decomposition.weakening import weaken
from refimpl.model.polytope import Polytope, Vector

_Cell = tuple[Outcome, int, dict[int, int]]  # an outcome, its length, and its excess over each capacity


def thinned(polytope: Polytope, vertex: Vector, loss: Fraction) -> Decomposition | None:
    """Return a lottery with the mean `vertex` / `loss` and at most s + 1 outcomes, or None."""
    t, unit = target = divided(vertex, loss)
    whole = [j for j in t if vertex.numerators[j] == vertex.denominator]
    cells = _cells(polytope, frozenset(whole), target)
    fitting, overloaded = [c for c in cells if not c[2]], [c for c in cells if c[2]]
    for j in whole:
        column, spare, waiting, overloaded = polytope.columns[j], unit - t[j], overloaded, []
        for outcome, length, excess in waiting:
            taken = 0 if excess.keys().isdisjoint(column) else min(spare, length)
            if taken < length:
                overloaded.append((outcome, length - taken, excess))
            if taken:
                left = {i: over for i in excess if (over := excess[i] - column.get(i, 0)) > 0}
                (overloaded if left else fitting).append((outcome - {j}, taken, left))
                spare -= taken
    if overloaded:
        return None
    weights: dict[Outcome, int] = {}
    for outcome, length, _ in fitting:
        weights[outcome] = weights.get(outcome, 0) + length
    lottery, *weakenings = weaken(NumberedLottery(weights, unit), target)
    return Decomposition(lottery, 0, None, *weakenings)


def _cells(polytope: Polytope, whole: Outcome, target: Vector) -> list[_Cell]:
    """Variables in one row of unit weights stand side by side, and so overlap no more than it allows."""
    (t, unit), capacities = target, polytope.capacities
    starts, end = {}, 0
    for j in sorted(
        t.keys() - whole, key=lambda j: (sorted((capacities[i], i) for i in polytope.columns[j]), j)
    ):
        starts[j], end = end, (end + t[j]) % unit
    cells = []
    for start, stop in pairwise(sorted({0, *starts.values(), end, unit})):
        outcome = whole.union(j for j in starts if (start - starts[j]) % unit < t[j])
        loads = polytope.loads(dict.fromkeys(outcome, 1))
        cells.append(
            (
                outcome,
                stop - start,
                {i: load - capacities[i] for i, load in loads.items() if load > capacities[i]},
            )
        )
    return cells
