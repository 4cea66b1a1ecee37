"""Cases in which a given point must be realised with no loss: matchings, choose-k and nested quotas."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

from refimpl.errors import InputError
from refimpl.judging.conformance.problem import Case, instance_of, matching_of
from refimpl.judging.conformance.randomness import Draw, pick, shuffled
from refimpl.judging.region import Region
from refimpl.judging.search import fitting, heavier_than
from refimpl.model.instance import Instance
from refimpl.model.numbers import Number, exact

MAX_SIDE = 24  # of a generated matrix, since a request spells out every row over every cell

_Quota: TypeAlias = tuple[Iterable[int], int, int]  # the members, their minimum and their maximum

_TINY = [Fraction(1, 10**power) for power in (6, 9, 12, 17)]


def _case(name: str, instance: Instance, chances: Iterable[Number]) -> Case:
    return Case(name, instance, Fraction(), dict(zip(instance.variables, map(exact, chances), strict=True)))


def _matrix(name: str, *rows: Sequence[Number]) -> Case:
    return _case(name, matching_of(len(rows), len(rows[0])), [x for row in rows for x in row])


def _quotas(name: str, chances: Sequence[Number], total: tuple[int, int], *quotas: _Quota) -> Case:
    n = len(chances)
    listed = [(range(n), *total), *((set(members), low, high) for members, low, high in quotas)]
    rows = [([int(j in members) for j in range(n)], high) for members, _, high in listed]
    return _case(name, instance_of(rows, [0] * n, minimums=[low for _, low, _ in listed]), chances)


def _circulant(name: str, *first: Number) -> Case:
    return _matrix(name, *(first[-i:] + first[:-i] for i in range(len(first))))


def quota_suite() -> list[Case]:
    """Return the fixed suite. The nearest doubles of most points miss their sums."""
    third, (_, small, _, dust) = Fraction(1, 3), _TINY
    return [
        _matrix("plain-matrix", ["1/2", "1/2", 0], ["1/4", "1/4", "1/2"], ["1/4", "1/4", "1/2"]),
        _matrix("matrix-not-symmetric", ["0.7", "0.3", 0], [0, "0.6", "0.4"], ["0.3", "0.1", "0.6"]),
        _matrix("matrix-greedy-strands-a-row", ["0.6", "0.4", 0], [0, "0.6", "0.4"], ["0.4", 0, "0.6"]),
        _matrix("matrix-of-blocks", ["1/2", 0, "1/2"], [0, 1, 0], ["1/2", 0, "1/2"]),
        _circulant("matrix-of-thirds", third, third, third),
        _circulant("matrix-of-sevenths", *["1/7"] * 7),
        _circulant("matrix-of-tenths", "0.1", "0.2", "0.3", "0.4"),
        _circulant("matrix-of-noisy-thirds", third + 4 * dust, third + 4 * dust, third - 8 * dust),
        _circulant("matrix-with-small-entries", 1 - 11 * small, 10 * small, small),
        _circulant("matrix-with-entries-lost-in-a-sum", "1/2", Fraction(1, 2) - dust, dust),
        _circulant("matrix-already-whole", 0, 1, 0),
        _matrix("matrix-of-one-cell", [1]),
        _matrix("matrix-wide", ["1/2", "1/4", "1/4", 0], [third, third, 0, third]),
        _matrix("matrix-wide-with-a-full-column", ["1/2", "1/2", 0], ["1/2", 0, "1/2"]),
        _matrix("matrix-tall", [third, "1/2"], [third, 0], [third, "1/2"], [0, 0]),
        _matrix("matrix-of-one-row", ["0.1", "0.2", "0.7"]),
        _quotas("plain-choice", ["0.9", "0.5", "0.3", "0.2", "0.1"], (2, 2)),
        _quotas("choose-among-thirds", [third] * 6, (2, 2)),
        _quotas("choose-among-tenths", ["0.1"] * 10, (1, 1)),
        _quotas("choose-with-certainties", [1, 0, "1/2", 1, "1/2"], (3, 3)),
        _quotas(
            "choose-with-near-certainties", [1 - small, small, "1/2", Fraction(1, 2) - dust, dust], (2, 2)
        ),
        _quotas("choose-all-but-one", ["6/7"] * 7, (6, 6)),
        _quotas("choose-all", [1, 1, 1], (3, 3)),
        _quotas("choose-none", [0, 0], (0, 0)),
        _quotas("plain-quotas", ["1/2"] * 6, (3, 3), ([0, 1, 2], 1, 2), ([3, 4, 5], 1, 2)),
        _quotas("quotas-interleaved", ["1/2"] * 4, (2, 2), ([0, 2], 1, 1), ([1, 3], 1, 1)),
        _quotas("quotas-of-thirds", [third] * 6, (2, 2), ([0, 2, 4], 1, 1)),
        _quotas(
            "quotas-three-deep", ["0.6"] * 7, (4, 5), ([0, 2, 4, 6], 2, 3), ([0, 4], 1, 2), ([1, 5], 1, 2)
        ),
        _quotas("quotas-nearly-tight", ["1/2", 1 - small, Fraction(1, 2) + small, 0], (2, 2), ([0, 2], 1, 2)),
        _quotas("quotas-with-a-loose-total", ["0.3", "0.4", "0.8"], (0, 3), ([0, 2], 1, 2)),
    ]


def random_quota_case(draw: Draw, name: str, family: str, max_variables: int) -> Case:
    """Return a mixture of random outcomes, and rows that they keep. A matrix has `max_variables` a side."""
    is_matrix = family in ("matching", "permutation")
    most = min(max_variables, MAX_SIDE) if is_matrix else max_variables
    n = max(draw(1, most), draw(1, most))
    if is_matrix:
        instance = matching_of(n, n if family == "permutation" or draw(0, 1) == 0 else draw(1, most))
        return _case(name, instance, random_mean(draw, instance).values())
    k = draw(min(1, n - 1), max(1, n - 1))
    sizes = [k if family == "choose-k" or draw(0, 3) < 3 else draw(0, n) for _ in range(_count(draw, n))]
    outcomes = [set(shuffled(draw, range(n))[:size]) for size in sizes]

    def quota(members: list[int]) -> _Quota:
        loads = [len(outcome.intersection(members)) for outcome in outcomes]
        return members, max(0, min(loads) - draw(0, 3) // 3), max(loads) + draw(0, 3) // 3

    groups = [] if family == "choose-k" else _nested(draw, shuffled(draw, range(n)))
    return _quotas(name, _mean(draw, outcomes, n), (min(sizes), max(sizes)), *map(quota, groups))


def random_mean(draw: Draw, instance: Instance) -> dict[str, Fraction]:
    """Return the mean of a few feasible outcomes, by name and with its zeros."""
    region = Region(instance)
    names = region.space.names
    outcomes = [_outcome(draw, region) for _ in range(_count(draw, len(names)))]
    mean = zip(names, _mean(draw, outcomes, len(names)), strict=True)
    return dict.fromkeys(instance.variables, Fraction()) | dict(mean)


def _count(draw: Draw, n: int) -> int:
    return max(draw(1, 3), draw(1, min(n, 12) + 1))


def _mean(draw: Draw, outcomes: Sequence[Iterable[int]], n: int) -> list[Fraction]:
    top = pick(draw, [1, 4, 1000, 10**17])
    weights = [Fraction(draw(1, top)) for _ in outcomes]
    if draw(0, 3) == 3:
        weights[-1] = sum(weights) * pick(draw, _TINY)
    total, mean = sum(weights), [Fraction()] * n
    for outcome, weight in zip(outcomes, weights, strict=True):
        for j in outcome:
            mean[j] += weight / total
    return mean


def _nested(draw: Draw, members: list[int]) -> list[list[int]]:
    """Return a laminar family of proper parts of `members`."""
    if len(members) < 3:
        return []
    cut = draw(1, len(members) - 1)
    parts = [part for part in (members[:cut], members[cut:]) if len(part) > 1]
    return [group for part in parts for group in [part] * (draw(0, 3) < 3) + _nested(draw, part)]


def _outcome(draw: Draw, region: Region) -> frozenset[int]:
    """Meet the minimums greedily, which succeeds in these families, or else search. Then add a few."""
    polytope, outcome = region.polytope, frozenset[int]()
    order = shuffled(draw, range(polytope.size))
    loads = Counter[int]()
    for i in sorted(region.minimums, key=lambda i: len(polytope.rows[i])):
        for j in filter(polytope.rows[i].__contains__, order):
            if loads[i] < region.minimums[i] and j not in outcome and fitting([j], outcome, polytope):
                outcome |= {j}
                loads.update(polytope.columns[j])
    if any(loads[i] < minimum for i, minimum in region.minimums.items()):
        if (found := heavier_than(-1, dict.fromkeys(order, 0), polytope, region.minimums)) is None:
            raise InputError("the instance has no feasible outcome")
        outcome = found
    for j in order[: draw(0, len(order))]:
        if j not in outcome and fitting([j], outcome, polytope):
            outcome |= {j}
    return outcome
