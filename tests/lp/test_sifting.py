import random

import pytest

from refimpl.lp import maximize, sifting
from refimpl.lp.program import Basis, Program, tie_weights, with_row_ties
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope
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


@pytest.mark.parametrize("sift", ["by_columns", "by_rows"])
def test_a_bipartite_graph_is_sifted_as_a_matching_and_as_an_independent_set(sift, monkeypatch):
    draw, calls = random.Random(0), []
    edges = [{u: 1, v: 1} for u in range(50) for v in range(50, 100)]
    polytope = Polytope(100, edges, [1] * len(edges))
    if sift == "by_columns":
        polytope = Polytope(len(edges), polytope.columns, [1] * 100)
    n = polytope.size
    program = Program(polytope, draw.choices(range(1, 999), k=n), tie_weights(range(n)))
    monkeypatch.setattr(maximize, sift, lambda *a: calls.append(a) or getattr(sifting, sift)(*a))
    sifted, whole = (maximize.solve_program(program, hint=True, start=start) for start in (None, Basis()))
    assert essence(sifted) == essence(whole)
    assert len(calls) == 1
