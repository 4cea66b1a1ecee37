"""On the boundary of the integer hull the paper's steps crawl, and the clipped method reweights."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.decomposition import clipped
from refimpl.decomposition.least_mass import reweighted
from refimpl.decomposition.numbered import NumberedLottery
from refimpl.model.polytope import Vector
from tests.decomposition.spaces import PENTAGON, TRIANGLE, Space, problems

TINY = F(1, 10**9)


def run(space, point, verifier, epsilon, method="clipped"):
    steps = []
    result = refimpl.decompose(point, verifier, epsilon, method=method, on_step=steps.append)
    space.assert_decomposes(result, point, verifier.alpha * (1 + epsilon))
    return steps


@pytest.fixture
def attempts(monkeypatch):
    """Make the method impatient, and record how many outcomes each attempt is given."""
    sizes = []
    monkeypatch.setattr(clipped, "PATIENCE", 4)
    monkeypatch.setattr(clipped, "reweighted", lambda *arguments: sizes.append(len(arguments[2])))
    return sizes


def test_a_tight_alpha_with_a_tiny_epsilon_ends():
    steps = run(TRIANGLE, [F(1, 2)] * 3, TRIANGLE.best(F(3, 2)), TINY)
    assert (len(steps), steps[-1].delta, steps[-1].l1_distance) == (1024, None, 0)
    assert all(0 < step.delta < 1 for step in steps[:-1])


def test_it_is_tried_after_s_squared_steps_and_at_each_doubling_on_the_latest_outcomes(attempts):
    assert 144 < len(run(TRIANGLE, [F(1, 2)] * 3, TRIANGLE.best(F(3, 2)), F(1, 20))) < 288
    assert attempts == [9, 18, 36, 48, 48]


def test_the_rounded_method_keeps_to_the_papers_steps(attempts):
    assert len(run(TRIANGLE, [F(1, 2)] * 3, TRIANGLE.best(F(3, 2)), F(1, 10), "rounded")) > 9
    assert attempts == []


def test_a_variable_that_no_outcome_has_is_left_to_the_padding(monkeypatch):
    monkeypatch.setattr(clipped, "PATIENCE", 4)
    space, point = Space(3, [([1, 1, 1], 1)]), [F(1, 2), F(1, 2) - TINY, TINY]
    assert run(space, point, space.best(1), TINY)[-1].l1_distance == TINY


def test_outcomes_that_need_too_much_mass_are_not_reweighted():
    target, mean = Vector({0: 2, 1: 2, 2: 2}, 3), Vector({0: 1, 1: 1, 2: 1}, 9)
    ab, bc, ca = frozenset([0, 1]), frozenset([1, 2]), frozenset([2, 0])
    assert reweighted(target, mean, [ab, bc, ab]) is None
    weights, total = reweighted(target, mean, [ab, bc, ab, ca])
    assert NumberedLottery(weights, total) == NumberedLottery(dict.fromkeys([ab, bc, ca], 1), 3).scaled(
        total // 3
    )


@given(st.just((PENTAGON, [F(1, 2)] * 5, None)) | problems())
def test_any_true_verifier_reaches_a_tiny_epsilon(problem):
    space, point, verifier = problem
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clipped, "PATIENCE", 4)
        run(space, point, verifier or space.best(F(5, 4)), TINY)
