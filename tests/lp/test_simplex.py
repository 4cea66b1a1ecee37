import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InvariantError
from refimpl.lp import hint, simplex
from refimpl.lp.inverse import Inverse
from refimpl.lp.maximize import best_vertex, solve_program
from refimpl.lp.program import Basis, Program, TieWeights, certified, tie_weights
from refimpl.lp.simplex import optimize
from refimpl.model.polytope import Polytope, Vector
from tests import naive

TRIANGLE = Polytope(3, [{0: 1, 1: 1}, {1: 1, 2: 1}, {0: 1, 2: 1}], [1, 1, 1])


def dense(solution, n):
    x = solution.point.fractions()
    return tuple(x.get(j, 0) for j in range(n))


@st.composite
def programs(draw):
    """Values and tie weights are tiny, so that all three levels of the objective get to decide."""
    polytope = draw(naive.polytopes() | naive.polytopes(max_weight=1, max_rows=4))
    small = st.lists(st.integers(0, 2), min_size=polytope.size, max_size=polytope.size)
    return Program(polytope, draw(small), draw(small))


@st.composite
def suggestions(draw):
    """Wrong, singular, out of range, of unequal lengths, or absent."""
    k = draw(st.integers(0, 3))
    members = st.lists(st.integers(-1, 4), min_size=k, max_size=k + 1, unique=True).map(tuple)
    return draw(st.none() | st.builds(Basis, members, members))


def random_program(seed, n, m, weight=1):
    draw = random.Random(seed)
    rows = [{} for _ in range(m)]
    for j in range(n):
        for i in draw.sample(range(m), 3):
            rows[i][j] = draw.randint(1, weight)
    polytope = Polytope(n, rows, [draw.randint(weight, 2 * weight - 1) for _ in rows])
    return Program(polytope, [draw.randint(1, 3) for _ in range(n)], tie_weights(range(n)))


@given(programs(), suggestions())
def test_any_start_reaches_the_lexicographically_best_vertex(program, start):
    def rank(x):
        return naive.dot(program.values, x), naive.dot(program.ties, x), x

    best = max(naive.vertices(program.polytope), key=rank)
    solution = optimize(program, start)
    assert dense(solution, program.polytope.size) == best
    assert solution.value == rank(best)[0]


@pytest.mark.parametrize("seed", range(12))
def test_all_ties_broken_by_the_last_level_from_every_start(seed):
    program = random_program(seed, 14, 8)._replace(values=[1] * 14, ties=[0] * 14)
    spelled_out = [2**600 + 2 ** (40 * (13 - j)) for j in range(14)]
    expected = optimize(program._replace(values=spelled_out)).point
    draw = random.Random(seed)
    for k in range(6):
        start = Basis(tuple(draw.sample(range(14), k)), tuple(draw.sample(range(8), k)))
        assert optimize(program, start).point == expected


@pytest.mark.parametrize(("n", "m", "weight"), [(60, 25, 1), (25, 60, 1), (50, 20, 9), (130, 100, 1)])
def test_the_hint_saves_the_pivots_and_changes_nothing(n, m, weight, monkeypatch):
    program = random_program(n, n, m, weight)
    kernels, next_kernel = [], simplex._next_kernel
    monkeypatch.setattr(simplex, "_next_kernel", lambda *a: kernels.append(next_kernel(*a)) or kernels[-1])
    hinted = solve_program(program, hint=True)
    assert kernels == []
    assert solve_program(program, hint=False).point == hinted.point
    assert isinstance(kernels[-1], Inverse)


@pytest.mark.parametrize("seed", range(4))
def test_the_hint_for_other_values_is_only_a_start(seed):
    program = random_program(seed, 50, 20, 4)
    wrong = hint.suggest(program._replace(values=program.values[::-1]))
    assert optimize(program, wrong).point == optimize(program).point


@pytest.mark.parametrize("use_hint", [True, False])
@pytest.mark.parametrize("digits", [18, 40, 800])
def test_differences_that_no_float_can_see(digits, use_hint):
    """Disjoint pairs, in each of which one value or one weight is better in its last digit."""
    big, pairs = 10**digits, range(0, 40, 2)
    winners = {j + (j // 2) % 2 for j in pairs}
    by_value = Program(
        Polytope(40, [{j: 1, j + 1: 1} for j in pairs], [1] * 20),
        [big + (j in winners) for j in range(40)],
        tie_weights(range(40)),
    )
    assert solve_program(by_value, hint=use_hint).point == Vector(dict.fromkeys(winners, 1), 1)

    rows = [{k: big + (k not in winners) for k in (j, j + 1)} for j in pairs]
    by_weight = by_value._replace(polytope=Polytope(40, rows, [big + 1] * 20), values=[1] * 40)
    expected = {j: 1 if j in winners else Fraction(1, big + 1) for j in range(40)}
    assert solve_program(by_weight, hint=use_hint).point.fractions() == expected


def test_values_800_orders_of_magnitude_apart():
    program = random_program(0, 40, 15)
    program = program._replace(values=[v * 10 ** (800 * (j % 2)) for j, v in enumerate(program.values)])
    assert solve_program(program, hint=True).point == optimize(program).point


def test_best_vertex_is_zero_where_there_is_no_weight():
    assert best_vertex(TRIANGLE, {1: 2, 2: 3}, hint=False).fractions() == {2: 1}
    assert best_vertex(TRIANGLE, {}, hint=True).fractions() == {}


def test_tie_weights_are_the_documented_hash():
    # printf '0\0a' | sha256sum
    assert tie_weights(["a"], "0") == [1 + 0x5F1AA0C8]


@pytest.mark.parametrize(
    ("statement", "point", "duals"),
    [
        ("LP, primal feasibility", Vector({0: 1, 1: 1}, 1), Vector({0: 1, 1: 1, 2: 1}, 2)),
        ("LP, primal feasibility", Vector({0: -1, 1: 1}, 1), Vector({0: 1, 1: 1, 2: 1}, 2)),
        ("LP, dual feasibility", Vector({0: 1, 1: 1, 2: 1}, 2), Vector({0: -1}, 2)),
        ("LP, optimality", Vector({0: 1}, 1), Vector({0: 1, 1: 1, 2: 1}, 2)),
    ],
)
def test_a_wrong_solution_is_never_returned(statement, point, duals):
    with pytest.raises(InvariantError) as caught:
        certified(Program(TRIANGLE, [1, 1, 1], [1, 2, 3]), point, duals, Basis())
    assert caught.value.statement == statement


def test_a_pivot_that_goes_nowhere_is_caught(monkeypatch):
    monkeypatch.setattr(simplex, "_next_kernel", lambda pivot, _: pivot.tableau.kernel)
    with pytest.raises(InvariantError) as caught:
        optimize(Program(TRIANGLE, [1, 1, 1], [1, 2, 3]))
    assert caught.value.statement == "LP, no cycling"


@pytest.mark.parametrize("outliers", [[10**12], [10**400], [10**15, 10**30]], ids=["1e12", "1e400", "two"])
def test_the_hint_still_saves_the_pivots_beside_values_that_dwarf_the_rest(outliers, monkeypatch):
    program = random_program(1, 130, 100)
    program = program._replace(values=[*outliers, *program.values[len(outliers) :]])
    pivots, next_kernel = [], simplex._next_kernel
    monkeypatch.setattr(simplex, "_next_kernel", lambda *a: pivots.append(a) or next_kernel(*a))
    hinted = solve_program(program, hint=True)
    assert pivots == []
    assert solve_program(program, hint=False).point == hinted.point


@given(programs(), suggestions(), st.data())
def test_row_ties_leave_one_basis_from_any_start(program, start, data):
    """Row ties are tiny too, so that the order of the rows gets to decide."""
    polytope, m = program.polytope, len(program.polytope.rows)
    t = data.draw(st.lists(st.integers(0, 2), min_size=m, max_size=m))
    solution = optimize(program._replace(row_ties=t), start)
    assert solution.point == optimize(program).point

    one, step = 2 ** (30 * (m + 1)), 2 ** (30 * m)
    spelled_out = Polytope(
        polytope.size,
        [{j: a * one for j, a in row.items()} for row in polytope.rows],
        [b * one + t[i] * b * step + (step >> 30 * (i + 1)) for i, b in enumerate(polytope.capacities)],
    )
    assert solution.basis == optimize(program._replace(polytope=spelled_out)).basis


@pytest.mark.parametrize("seed", range(6))
def test_not_even_the_duals_depend_on_the_hint_or_the_start(seed):
    program = random_program(seed, 40, 30)
    solutions = [solve_program(program, hint=True), solve_program(program, hint=False)]
    solutions.append(solve_program(program, hint=False, start=optimize(program).basis))
    assert len({(s.basis, *s.duals.fractions().items()) for s in solutions}) == 1


def test_lazy_tie_weights_are_the_same():
    assert list(TieWeights(["a", "b"], "7")) == tie_weights(["a", "b"], "7")
