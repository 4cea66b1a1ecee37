from fractions import Fraction as F
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.decomposition import lossless, pipeline
from refimpl.decomposition.adapter import numbered_form
from refimpl.decomposition.lossless import peeled
from tests.decomposition.spaces import PENTAGON, TRIANGLE, Space, conflicts, problems, spaces, weight_of

TWO_OF_THREE = Space(3, [([1, 1, 1], 2)])
PETERSEN = conflicts(
    10, [edge for k in range(5) for edge in [(k, (k + 1) % 5), (k, k + 5), (k + 5, (k + 2) % 5 + 5)]]
)


def run(space, point, verifier):
    steps = []
    result = refimpl.decompose(point, verifier, method="lossless", polytope=space.fits, on_step=steps.append)
    space.assert_decomposes(result, point, verifier.alpha)
    assert len(result) <= sum(x != 0 for x in point) + 1
    assert [step.iteration for step in steps] == list(range(1, len(steps) + 1))
    assert not steps or steps[-1].l1_distance == 0
    return result, steps


def test_peeling_takes_the_least_remainder_off_the_outcome():
    assert peeled({0: 5, 1: 3, 2: 3, 3: 1}, frozenset([0, 1, 2])) == (3, {0: 2, 3: 1})


def test_peeling_alone_and_the_empty_outcome_takes_the_rest():
    result, steps = run(TWO_OF_THREE, [F(1, 2), F(1, 4), F(1, 8)], TWO_OF_THREE.best(1))
    assert result == refimpl.Lottery({(0, 1): "1/4", (0, 2): "1/8", (0,): "1/8", (): "1/2"})
    assert [(step.chosen, step.l1_distance) for step in steps] == [
        ({0, 1}, F(3, 8)),
        ({0, 2}, F(1, 8)),
        ({0}, 0),
    ]


def test_no_lp_is_solved_where_peeling_needs_a_mass_of_at_most_one(monkeypatch):
    monkeypatch.delattr(lossless, "least_mass")
    result, _ = run(TWO_OF_THREE, [1, F(1, 2), F(1, 2)], TWO_OF_THREE.best(1))
    assert result == refimpl.Lottery({(0, 1): "1/2", (0, 2): "1/2"})


def test_where_peeling_needs_too_much_mass_columns_are_generated():
    result, steps = run(TWO_OF_THREE, [F(2, 3)] * 3, TWO_OF_THREE.best(1))
    assert result == refimpl.Lottery(dict.fromkeys(combinations(range(3), 2), "1/3"))
    assert [step.chosen for step in steps[:2]] == [{0, 1}, {2}]  # of mass 4/3
    assert [step.l1_distance for step in steps] == [F(2, 3), 0, F(1, 2), 0]


@pytest.mark.parametrize(
    ("space", "share", "alpha"),
    [
        (TRIANGLE, F(1, 2), F(3, 2)),
        (PENTAGON, F(1, 2), F(5, 4)),
        (PETERSEN, F(1, 2), F(5, 4)),
        (Space(7, [([1] * 7, 3)]), F(3, 7), 1),
    ],
    ids=["triangle", "pentagon", "Petersen", "three of seven"],
)
def test_on_the_boundary_of_the_integer_hull_and_just_outside(space, share, alpha):
    point = [share] * space.n
    result, _ = run(space, point, space.best(alpha))
    assert {len(y) for y in result} == {max(map(len, space.outcomes))}

    outside = [x * (1 + F(1, 10**30)) for x in point]
    with pytest.raises(refimpl.VerifierError) as caught:
        run(space, outside, space.best(alpha))
    weights = caught.value.weights
    assert alpha * max(weight_of(weights, y) for y in space.outcomes) < sum(weights.values()) * outside[0]


def test_a_variable_outside_the_support_is_in_no_column():
    space = Space(4, [([0, 1, 1, 1], 2)])
    verifier = refimpl.Verifier(lambda weights: space.best(1).choose(weights) | {0}, 1)
    _, steps = run(space, [0, F(2, 3), F(2, 3), F(2, 3)], verifier)
    assert len(steps) == 4
    assert all(0 not in step.chosen for step in steps)


def test_the_calls_are_counted_and_no_bound_is_claimed():
    numbered, x = numbered_form([F(2, 3)] * 3, TWO_OF_THREE.best(1), None)
    result = pipeline.decompose(x, numbered, F(0), "lossless")
    assert (result.iterations, result.iteration_bound) == (4, None)


@given(problems())
def test_any_true_verifier_gives_an_exact_small_lottery(problem):
    space, point, verifier = problem
    run(space, point, verifier)


@given(spaces(most=6), st.data())
def test_any_point_on_the_boundary_is_decomposed_and_any_beyond_is_refuted(space, data):
    direction = data.draw(st.lists(st.integers(1, 6), min_size=space.n, max_size=space.n))
    mass = space.least_mass(direction)
    run(space, [x / mass for x in direction], space.best(1))
    beyond = [min(1, x / mass * F(1001, 1000)) for x in direction]
    if space.least_mass(beyond) > 1:  # unless only the unit cube was in the way
        with pytest.raises(refimpl.VerifierError, match="misses its alpha"):
            run(space, beyond, space.best(1))
