"""Edits that keep a problem in its quota family: mix fewer outcomes, and drop what is then settled."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from refimpl.judging.conformance.problem import Case, Numbers, Problem, Row, matching_of, problem_of
from refimpl.mechanism.realise import realise


def _fewer_outcomes(problem: Problem) -> Iterator[Problem]:
    """Decompose the point, and drop runs of outcomes. The rest get equal weights, or keep theirs."""
    instance = problem.instance()
    point = dict(zip(instance.variables, problem.vector, strict=True))
    entries = list(realise(point, instance, snap=0).lottery.items())
    length = len(entries)
    while length:
        for start in range(0, len(entries), length):
            outcomes, weights = zip(*(entries[:start] + entries[start + length :] or entries), strict=True)
            for shares in ([Fraction(1, len(weights))] * len(weights), [1 - sum(weights[1:]), *weights[1:]]):
                mixed = list(zip(outcomes, shares, strict=True))
                mean = (Fraction(sum(p for y, p in mixed if name in y)) for name in instance.variables)
                yield problem._replace(vector=tuple(mean))
        length //= 2


def _without_settled(problem: Problem) -> Iterator[Problem]:
    """Drop a variable whose chance is 0 or 1, with the room that it takes."""
    for j, amount in enumerate(problem.vector):
        if amount in (0, 1) and not problem.width and len(problem.vector) > 1:
            taken = [amount * row.weights[j] for row in problem.rows]
            rows = (Row(_but(a, j), b - t) for (a, b), t in zip(problem.rows, taken, strict=True))
            minimums = (max(low - t, Fraction()) for low, t in zip(problem.minimums, taken, strict=True))
            yield problem._replace(rows=tuple(rows), vector=_but(problem.vector, j), minimums=tuple(minimums))


def _without_quota(problem: Problem) -> Iterator[Problem]:
    """The first row, which holds the total, stays."""
    for i in range(1, 0 if problem.width else len(problem.rows)):
        yield problem._replace(
            rows=problem.rows[:i] + problem.rows[i + 1 :], minimums=_but(problem.minimums, i)
        )


def _smaller_matrix(problem: Problem) -> Iterator[Problem]:
    """Drop an empty row, an empty column, or the row and the column of a 1."""
    matrix = problem.matrix() if problem.width else []
    smaller = [matrix[:i] + matrix[i + 1 :] for i, row in enumerate(matrix) if not any(row)]
    for j in range(problem.width):
        column, narrower = [row[j] for row in matrix], [_but(row, j) for row in matrix]
        if max(column) == 1 or not any(column):
            smaller.append([row for row, entry in zip(narrower, column, strict=True) if not entry])
    return (_of_matrix(rows) for rows in smaller if rows and rows[0])


def _of_matrix(rows: Sequence[Numbers]) -> Problem:
    instance = matching_of(len(rows), len(rows[0]))
    point = dict(zip(instance.variables, (x for row in rows for x in row), strict=True))
    return problem_of(Case("", instance, Fraction(), point), "decompose")


def _but(numbers: Numbers, k: int) -> Numbers:
    return numbers[:k] + numbers[k + 1 :]


QUOTA_EDITS = (_fewer_outcomes, _without_settled, _without_quota, _smaller_matrix)
