import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.lp import reprice
from refimpl.lp.maximize import solve_program
from refimpl.lp.one_row import Refill, critical_basis
from refimpl.lp.program import Basis, Program, certified, changed, tie_weights
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope
from tests.lp.test_simplex import random_program


def assert_optimal(change, program, solution, values):
    lowered = program._replace(values=[values.get(j, value) for j, value in enumerate(program.values)])
    point, duals = changed(solution.point, change.point), changed(solution.duals, change.duals)
    assert certified(lowered, point, duals, Basis()).value == change.value


@st.composite
def one_row(draw):
    items = draw(st.lists(st.tuples(st.integers(1, 4), st.integers(0, 4)), min_size=1, max_size=7))
    row = {j: weight for j, (_, weight) in enumerate(items) if weight}
    polytope = Polytope(len(items), [row], [draw(st.integers(2, 12))])
    return Program(polytope, [value for value, _ in items], tie_weights(range(len(items))))


@given(one_row(), st.data())
def test_refilling_one_row_gives_an_optimal_pair(program, data):
    solution = optimize(program, critical_basis(program))
    assert solution.point == optimize(program).point
    lowered = data.draw(st.sets(st.integers(0, program.polytope.size - 1)))
    values = {j: data.draw(st.integers(0, program.values[j])) for j in lowered}
    assert_optimal(Refill(program, solution).after(values), program, solution, values)


@pytest.mark.parametrize(("weight", "largest"), [(1, 3), (1, 999), (6, 999)])
def test_answers_depend_on_neither_the_hint_nor_earlier_questions(weight, largest, monkeypatch):
    monkeypatch.setattr(reprice, "_SPARE", 0)
    draw = random.Random(weight)
    program = random_program(weight, 120, 12, weight)._replace(values=draw.choices(range(1, largest), k=120))
    solution = solve_program(program, hint=True)
    questions = [{j: 0, (j + 1) % 120: program.values[(j + 1) % 120] // 2} for j in solution.point.numerators]
    questions.append(dict.fromkeys(solution.point.numerators, 0))
    seasoned = reprice.Repricer(program, solution, hint=True)
    for values in questions:
        change = seasoned.after(values)
        assert_optimal(change, program, solution, values)
        assert change == reprice.Repricer(program, solution, hint=False).after(values)


@pytest.mark.parametrize("wrong", [False, True])
def test_guesses_spare_the_full_solver_and_wrong_ones_change_nothing(wrong, monkeypatch):
    program = random_program(2, 130, 100)
    solution, calls = solve_program(program, hint=True), []
    questions = [{j: 0} for j in list(solution.point.numerators)[:8]]
    expected = [reprice.Repricer(program, solution, hint=True).after(values) for values in questions]
    monkeypatch.setattr(reprice, "solve_program", lambda *a, **k: calls.append(a) or solve_program(*a, **k))
    if wrong:
        monkeypatch.setattr(reprice.Guesses, "guess", lambda *_: Basis())
    assert list(map(reprice.Repricer(program, solution, hint=True).after, questions)) == expected
    assert len(calls) == (len(questions) if wrong else 0)


@pytest.mark.parametrize(("step", "runs"), [(1, 8), (2, 15)])
def test_an_upcoming_question_is_guessed_once_and_a_false_one_changes_nothing(step, runs, monkeypatch):
    program = random_program(2, 130, 100)
    solution, asked, guess = solve_program(program, hint=True), [], reprice.Guesses._guess
    questions = [{j: 0} for j in list(solution.point.numerators)[:9]]
    expected = list(map(reprice.Repricer(program, solution, hint=True).after, questions[:8]))
    monkeypatch.setattr(reprice.Guesses, "_guess", lambda *a: asked.append(a) or guess(*a))
    upcoming = [*questions[step : step + 7], None]
    assert list(map(reprice.Repricer(program, solution, hint=True).after, questions, upcoming)) == expected
    assert len(asked) == runs
