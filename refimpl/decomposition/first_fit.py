"""A lottery by first fit, for a point of the range by order. This is not in the paper.

Cut the unit interval into cells, each with one outcome. Give each variable j in turn the first cells in
which it still fits, until their length is x_j. Only the last of them is split, so there are at most s + 1.
"""

from collections import defaultdict
from collections.abc import Iterable

from refimpl.decomposition.numbered import Decomposition, NumberedLottery, NumberedStep, Observer, Outcome
from refimpl.errors import require
from refimpl.model.polytope import Polytope, Vector


def fitted(
    polytope: Polytope, point: Vector, order: Iterable[int], observe: Observer | None
) -> Decomposition:
    """Return a lottery whose mean is `point`. Each variable of `order` must find room in its turn."""
    x, one = point
    lengths = [one]
    outcomes: list[Outcome] = [frozenset()]
    loads: dict[int, dict[int, int]] = defaultdict(dict)  # by row, then by cell
    for j in filter(x.__contains__, order):
        column, missing = polytope.columns[j], x[j]
        blocked = {
            c for i, a in column.items() for c, load in loads[i].items() if load + a > polytope.capacities[i]
        }
        for cell in [c for c in range(len(lengths)) if c not in blocked]:
            if lengths[cell] > missing:  # what j does not need becomes a new cell
                for row in loads.values():
                    if cell in row:
                        row[len(lengths)] = row[cell]
                outcomes.append(outcomes[cell])
                lengths.append(lengths[cell] - missing)
                lengths[cell] = missing
            outcomes[cell] |= {j}
            for i, a in column.items():
                loads[i][cell] = loads[i].get(cell, 0) + a
            if (missing := missing - lengths[cell]) == 0:
                break
        require(missing == 0, "First fit, room", "a variable fits in too few outcomes")
    lottery = NumberedLottery(dict(zip(outcomes, lengths, strict=True)), one)
    chosen = [outcome for outcome in outcomes if outcome]
    if observe:  # one step for each outcome, as in peeling
        left = dict(x)
        for step, outcome in enumerate(chosen, 1):
            left |= {k: left[k] - lottery.weights[outcome] for k in outcome}
            observe(NumberedStep(step, outcome, None, Vector(dict(left), one), one))
    return Decomposition(lottery, len(chosen), None, 0, 0)
