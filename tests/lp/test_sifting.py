import random
from functools import partial

import pytest

from refimpl.lp import sifting
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import with_row_ties
from refimpl.lp.simplex import optimize
from tests.lp.test_simplex import random_program


def essence(solution):
    return solution.value, solution.basis, *(v.fractions() for v in solution[1:4])


@pytest.mark.parametrize("weight", [1, 5])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("sift", "n", "m"), [(sifting.by_columns, 70, 9), (sifting.by_rows, 30, 16)])
def test_a_part_that_starts_too_small_grows_to_the_same_solution(sift, n, m, seed, weight, monkeypatch):
    monkeypatch.setattr(sifting, "_SPARE", 0)
    program, parts = with_row_ties(random_program(seed, n, m, weight)), []
    solution = sift(program, lambda part, start: parts.append(part) or optimize(part, start))
    assert essence(solution) == essence(optimize(program))
    assert len(parts) > 1


def test_a_wide_program_is_solved_on_few_of_its_variables():
    draw, parts = random.Random(0), []
    program = with_row_ties(random_program(0, 3000, 100)._replace(values=draw.choices(range(1, 999), k=3000)))
    solve = partial(solve_program, program, hint=True)
    sifting.by_columns(program, lambda p, start: parts.append(p) or solve_program(p, hint=True, start=start))
    assert parts[-1].polytope.size < 1500
    assert essence(solve()) == essence(solve(start=sifting.Basis()))
