import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.lp import linear
from tests import naive


def sparse(matrix):
    return [{j: a for j, a in enumerate(row) if a} for row in matrix]


@given(st.integers(0, 6), st.data())
def test_small_systems_against_gauss(n, data):
    row = st.lists(st.sampled_from([0, 0, 1, 1, -1, 2, 6]), min_size=n, max_size=n)
    matrix, right = data.draw(st.lists(row, min_size=n, max_size=n)), data.draw(row)
    expected = naive.gauss(matrix, right)
    if expected is None:
        with pytest.raises(linear.SingularError):
            linear.System(sparse(matrix)).solve(right)
    else:
        assert linear.System(sparse(matrix)).solve(right).fractions() == {
            j: x for j, x in enumerate(expected) if x
        }
        y = linear.System(sparse(zip(*matrix, strict=True))).solve_transposed(dict(enumerate(right)))
        assert y.fractions() == {j: x for j, x in enumerate(expected) if x}


@pytest.mark.parametrize("per_row", [2, 5, 20])
def test_systems_with_a_dense_core(per_row):
    draw, n = random.Random(per_row), 60
    rows = [{j: draw.randint(1, 9) for j in draw.sample(range(n), per_row)} | {i: 500} for i in range(n)]
    right = [draw.randint(-99, 99) for _ in range(n)]
    x, denominator = linear.System(rows).solve(right)
    assert [sum(a * x.get(j, 0) for j, a in row.items()) for row in rows] == [b * denominator for b in right]
    y, denominator = linear.System(rows).solve_transposed(dict(enumerate(right)))
    assert [sum(rows[i].get(j, 0) * y[i] for i in y) for j in range(n)] == [b * denominator for b in right]
    with pytest.raises(linear.SingularError):
        linear.System([*rows[1:], rows[1]]).solve(right)
