"""Search for a feasible outcome by branch and bound. That is NP-hard, hence the limit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from refimpl.decomposition.numbered import EMPTY, Outcome
from refimpl.errors import LimitError
from refimpl.model.polytope import Polytope

MAX_TRIES = 50_000  # of a variable in an outcome, in one search

UNDECIDED = "no repair was found, and none is ruled out: the search for other outcomes reached its limit"


def heavier_than(
    bar: int, weights: Mapping[int, int], polytope: Polytope, minimums: Mapping[int, int] | None = None
) -> Outcome | None:
    """Return a feasible outcome of variables whose `weights` sum to more than `bar`, or None if none is.

    The heaviest variable is tried first. The outcome is the best that MAX_TRIES reveal.
    """

    def suffice(*parts: Iterable[int]) -> bool:
        if not minimums:
            return True
        loads = polytope.loads({j: 1 for part in parts for j in part})
        return all(loads.get(i, 0) >= minimum for i, minimum in minimums.items())

    best, tries = None, 0
    stack = [(EMPTY, 0, sorted(weights, key=lambda j: -weights[j]))]  # each candidate fits its outcome
    while stack and tries <= MAX_TRIES:
        outcome, weight, candidates = stack.pop()
        if weight > bar and suffice(outcome):
            best, bar = outcome, weight
        hope = weight + sum(max(weights[j], 0) for j in candidates)
        if candidates and hope > bar and suffice(outcome, candidates):
            tries += len(candidates)
            j, *others = candidates
            larger = outcome | {j}
            stack += [
                (outcome, weight, others),
                (larger, weight + weights[j], fitting(others, larger, polytope)),
            ]
    if best is None and stack:
        raise LimitError(UNDECIDED)
    return best


def fitting(candidates: Iterable[int], outcome: Outcome, polytope: Polytope) -> list[int]:
    """Return the `candidates` that could each join `outcome` within the capacities."""
    loads, capacities = polytope.loads(dict.fromkeys(outcome, 1)), polytope.capacities
    return [
        j
        for j in candidates
        if all(loads.get(i, 0) + a <= capacities[i] for i, a in polytope.columns[j].items())
    ]
