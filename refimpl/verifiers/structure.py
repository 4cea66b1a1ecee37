"""Recognise an assignment from the rows alone, whatever their names or the format of the file."""

from typing import NamedTuple

from refimpl.model.polytope import Polytope


class Assignment(NamedTuple):
    """Variable j uses `sizes[j]` of the row `machines[j]`, and lies in the at-most-one row `jobs[j]`.

    A variable in no machine row has None and size 0. One in no job row has the job ~j to itself.
    """

    machines: list[int | None]
    jobs: list[int]
    sizes: list[int]


def as_assignment(polytope: Polytope) -> Assignment | None:
    """Split the rows into machines and jobs, with each variable in at most one of each; or return None.

    Rows that share a variable must be on opposite sides, and only an at-most-one row can be a job. So
    this is a two-colouring, started from the rows that have to be machines.
    """
    columns, capacities = polytope.columns, polytope.capacities
    if any(len(column) > 2 for column in columns):
        return None
    is_machine: dict[int, bool] = {}
    for first in sorted(range(len(capacities)), key=lambda i: capacities[i] == 1):
        if first in is_machine:
            continue
        is_machine[first] = True
        reached = [first]
        for i in reached:  # grows, but holds each row once
            for other in (other for j in polytope.rows[i] for other in columns[j] if other != i):
                if other not in is_machine:
                    is_machine[other] = not is_machine[i]
                    reached.append(other)
                if is_machine[other] == is_machine[i] or not (is_machine[other] or capacities[other] == 1):
                    return None
    machines = [next((i for i in column if is_machine[i]), None) for column in columns]
    jobs = [next((i for i in column if not is_machine[i]), ~j) for j, column in enumerate(columns)]
    return Assignment(machines, jobs, [0 if i is None else columns[j][i] for j, i in enumerate(machines)])
