"""The fixed suite: small cases, each aimed at one way in which implementations go wrong."""

from collections.abc import Sequence
from typing import NamedTuple

from refimpl.judging.conformance import QUOTA_FAMILIES
from refimpl.judging.conformance.problem import (
    Case,
    fits_doubles,
    in_family,
    instance_of,
    problem_of,
    require_family,
)
from refimpl.judging.conformance.quotas import quota_suite
from refimpl.mechanism.relaxation import relax
from refimpl.model.numbers import Number, exact
from refimpl.model.polytope import polytope_of


class _Entry(NamedTuple):
    rows: Sequence[tuple[Sequence[Number], Number]]
    values: Sequence[Number]
    epsilon: Number = "1/10"
    owners: Sequence[int] | None = None


def _cliques(*sets: str) -> list[tuple[list[int], int]]:
    """Return a row "at most one of these" for each string of digits."""
    n = 1 + int(max("".join(sets)))
    return [([int(str(j) in members) for j in range(n)], 1) for members in sets]


_TRIANGLE = _cliques("01", "12", "20")
_FANO_PLANE = _cliques("012", "034", "056", "135", "146", "236", "245")

_SUITE = {
    "plain-knapsack": _Entry([([4, 3, 5, 2], 8)], [9, 5, 8, 3], "1/100"),
    "plain-auction": _Entry(_TRIANGLE, [3, 2, 2], "1/4"),
    "plain-multi-unit": _Entry([([2, 5, 3, 4], 6), *_cliques("01", "23")], [4, 8, 5, 7], owners=[0, 0, 1, 1]),
    "plain-assignment": _Entry(
        [([3, 4, 2, 0, 0, 0], 5), ([0, 0, 0, 2, 3, 4], 4), *_cliques("03", "14", "25")],
        [6, 9, 3, 5, 8, 7],
        owners=[0, 0, 0, 1, 1, 1],
    ),
    "plain-packing": _Entry([([3, 1, 4, 2], 6), ([2, 5, 1, 3], 7), ([1, 1, 1, 1], 3)], [7, 6, 8, 5]),
    # Several optima, or several bases for one.
    "ties-equal-densities": _Entry([([2, 4, 6, 3], 7)], [2, 4, 6, 3]),
    "ties-identical-bids": _Entry(_cliques("0123"), [5, 5, 5, 5]),
    "ties-even-cycle": _Entry(_cliques("01", "12", "23", "30"), [1, 1, 1, 1]),
    "ties-whole-or-halves": _Entry(_TRIANGLE, [2, 1, 1]),
    "degenerate-exact-fill": _Entry([([3, 4, 5], 7)], [9, 8, 5]),
    "degenerate-repeated-rows": _Entry(_cliques("01", "01", "12", "12", "20"), [3, 3, 4]),
    "degenerate-many-tight-rows": _Entry([([2, 2], 3), ([4, 2], 5), ([2, 4], 4), ([6, 4], 8)], [5, 4]),
    # The integrality gap is at or near the alpha of the usual verifiers.
    "gap-knapsack": _Entry([([501, 501], 1000)], [1, 1]),
    "gap-density-misleads": _Entry([([1, 100], 100)], [2, 100]),
    "gap-value-misleads": _Entry([([6, 1, 1, 1, 1, 1, 1], 6)], [6, 5, 5, 5, 5, 5, 5]),
    "gap-star": _Entry(_cliques("01", "02", "03"), [11, 10, 10, 10]),
    "gap-odd-cycle": _Entry(_cliques("01", "12", "23", "34", "40"), [1] * 5),
    "gap-fano-plane": _Entry(_FANO_PLANE, [1] * 7),
    "gap-nearly-fits": _Entry([([51, 50, 0], 100), ([0, 51, 50], 100), ([50, 0, 51], 100)], [1, 1, 1]),
    # Variables that do not fit alone, and those that just do.
    "oversized-item": _Entry([([11, 6, 7], 10)], [100, 3, 4]),
    "oversized-in-one-row": _Entry([([1, 2, 2], 3), ([5, 1, 2], 4)], [50, 3, 2]),
    "oversized-all": _Entry([([3, 4], 2)], [1, 1]),
    "oversized-zero-capacity": _Entry([([1, 0, 0], 0), ([1, 2, 2], 3)], [9, 2, 1]),
    "just-fits": _Entry([([10, 10, 3], 10)], [9, 8, 1]),
    # Extreme numbers that doubles can hold.
    "huge-values": _Entry([([4, 3, 5], 8)], ["9e60", "5e60", "8e60"]),
    "tiny-values": _Entry([([4, 3, 5], 8)], ["9e-60", "5e-60", "8e-60"]),
    "huge-and-tiny-values": _Entry([([1, 2, 2], 4)], ["1e5", "2e-4", "3e-4"]),
    "tiny-auction": _Entry(_TRIANGLE, ["3e-30", "2e-30", "2e-30"]),
    "huge-weights-one-over": _Entry([([2**40, 2**40 + 1, 2**39], 2**41)], [5, 5, 1]),
    "tiny-weights": _Entry([([f"{k}/{2**40}" for k in (4, 3, 5)], f"1/{2**37}")], [9, 5, 8]),
    "tiny-share": _Entry([([2**22 - 1, 2**22], 2**22)], [2, 1]),
    "tiny-epsilon": _Entry([([2, 3], 4)], [5, 4], "1e-6"),
    "large-epsilon": _Entry(_TRIANGLE, [3, 2, 2], 10),
    # Nothing to decide.
    "everything-fits": _Entry([([1, 2, 3], 6)], [3, 2, 1]),
    "weightless-variable": _Entry([([0, 2, 2], 3)], [1, 3, 2]),
    "all-values-zero": _Entry([([1, 1], 1)], [0, 0]),
    "one-variable": _Entry([([1], 1)], [1]),
    "no-rows": _Entry([], [1, 2]),
    "no-variables": _Entry([], []),
    # Numbers that doubles cannot hold.
    "exact-decimal-weights": _Entry([(["0.1", "0.2", "0.25"], "0.3")], [2, 3, 3]),
    "exact-twentieth-digit": _Entry([([10**20, 10**20 + 1], 2 * 10**20)], [10**20, 10**20 + 2]),
    "exact-value-lost-in-a-sum": _Entry(_TRIANGLE, ["1e15", "1e15", "1e-15"]),
    "exact-vast-range": _Entry(_TRIANGLE, ["1e400", "1e400", "1e-400"]),
}


def hard_cases(family: str = "general", *, doubles: bool = False) -> list[Case]:
    """Return the fixed suite: ties, degenerate vertices, tight gaps, oversized items, extreme numbers.

    `family` keeps the cases of one shape: "knapsack", "set-packing", "multi-unit" or "assignment".
    `doubles` leaves out those that a program cannot get right in floating point. Each case's point is
    an optimum of its LP. Later versions may add cases.

    The families "permutation", "matching", "choose-k" and "nested-quotas" are apart from "general". Their
    rows have minimums, and their points are to be realised as they are: epsilon is 0.
    """
    cases = quota_suite() if require_family(family) in QUOTA_FAMILIES else map(_case, _SUITE)
    problems = [(case, problem_of(case, "solve")) for case in cases]
    return [case for case, p in problems if in_family(p, family) and (not doubles or fits_doubles(p))]


def _case(name: str) -> Case:
    rows, values, epsilon, owners = _SUITE[name]
    instance = instance_of(rows, values, owners)
    point = relax(instance, polytope_of(instance), hint=False).named().point
    return Case(name, instance, exact(epsilon), point)
