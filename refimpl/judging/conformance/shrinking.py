"""Make a failing problem smaller, one edit at a time, for as long as it fails."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from math import ceil, floor

from refimpl.judging.conformance.problem import Numbers, Problem, Row
from refimpl.judging.conformance.quota_edits import QUOTA_EDITS

_ZERO, _ONE = Fraction(0), Fraction(1)


def shrink(problem: Problem, still_fails: Callable[[Problem], bool]) -> Problem:
    """Return a problem that no single edit makes smaller and leaves failing.

    Each accepted edit lowers `_size`, a tuple of natural numbers, so this ends. No edit is tried twice.
    """
    tried = {problem}
    packing_edits = (_fewer_variables, _fewer_rows, _plainer_parts, _plainer_numbers)
    while True:
        before = problem
        for edits in packing_edits if problem.epsilon else QUOTA_EDITS:
            position = 0  # after a success, go on from the same place: the edits before it have just failed
            while True:
                size = _size(problem)
                for candidate in islice(edits(problem), position, None):
                    if candidate not in tried and _size(candidate) < size:
                        tried.add(candidate)
                        if still_fails(candidate):
                            problem = candidate
                            break
                    position += 1
                else:
                    break
        if problem == before:
            return problem


def _size(problem: Problem) -> tuple[int, int, int]:
    numbers = [problem.epsilon, *problem.vector, *(a for row, b in problem.rows for a in (*row, b))]
    return len(problem.vector), len(problem.rows), sum(x.numerator + x.denominator for x in numbers)


def _fewer_variables(problem: Problem) -> Iterator[Problem]:
    """Drop runs of variables, the longest first: as if fixed at 0, or at 1 with the room that they take."""
    n = length = len(problem.vector)
    while length:
        for start in range(0, n, length):
            for taken in (0, 1):
                yield _without(problem, start, start + length, taken)
        length //= 2


def _without(problem: Problem, start: int, stop: int, taken: int) -> Problem:
    rows = [Row(a[:start] + a[stop:], max(_ZERO, b - taken * sum(a[start:stop]))) for a, b in problem.rows]
    return problem._replace(rows=tuple(rows), vector=problem.vector[:start] + problem.vector[stop:])


def _fewer_rows(problem: Problem) -> Iterator[Problem]:
    length = len(problem.rows)
    while length:
        for start in range(0, len(problem.rows), length):
            yield problem._replace(rows=problem.rows[:start] + problem.rows[start + length :])
        length //= 2


def _plainer_parts(problem: Problem) -> Iterator[Problem]:
    """Change a whole row or vector at once, which keeps the proportions that a fault may need."""
    for epsilon in (_ONE, _ONE / 2, _ONE / 4, _ONE / 10):
        yield problem._replace(epsilon=epsilon)
    for vector in _rescaled(problem.vector):
        yield problem._replace(vector=vector)
    for i, (weights, capacity) in enumerate(problem.rows):
        for row in _rescaled((*weights, capacity)):
            yield _with_row(problem, i, row)


def _rescaled(numbers: Numbers) -> Iterator[Numbers]:
    if top := max(numbers, default=_ZERO):
        for level in (_ONE, _ONE / 2, _ONE / 4):
            yield tuple(level * bool(number) for number in numbers)
        for new_top in (1, 2, 3, 5, 10, 100, 10**4, 10**8):
            yield tuple(Fraction(floor(number * new_top / top)) for number in numbers)
            yield tuple(Fraction(ceil(number * new_top / top)) for number in numbers)


def _plainer_numbers(problem: Problem) -> Iterator[Problem]:
    for vector in _one_plainer(problem.vector):
        yield problem._replace(vector=vector)
    for i, (weights, capacity) in enumerate(problem.rows):
        for row in _one_plainer((*weights, capacity)):
            yield _with_row(problem, i, row)


def _one_plainer(numbers: Numbers) -> Iterator[Numbers]:
    for k, number in enumerate(numbers):
        if number < 1:
            options = [number.limit_denominator(10**power) for power in (1, 3, 6)]
        else:
            options = [Fraction(floor(number / 2)), Fraction(floor(number) - (number <= 16))]
        for plainer in (_ZERO, _ONE, _ONE / 2 if number < 1 else 2 * _ONE, *options):
            yield (*numbers[:k], plainer, *numbers[k + 1 :])


def _with_row(problem: Problem, i: int, row: Numbers) -> Problem:
    return problem._replace(rows=(*problem.rows[:i], Row(row[:-1], row[-1]), *problem.rows[i + 1 :]))
