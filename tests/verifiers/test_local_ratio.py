from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import InvariantError
from refimpl.verifiers import local_ratio
from refimpl.verifiers.local_ratio import local_ratio_verifier, shares

from .packings import alpha_of, neighbourhood, optimum, packing, packings


@st.composite
def cases(draw):
    polytope = draw(packings())
    weight = st.integers(1, 5) | st.integers(1, 10**30)
    weights = draw(st.dictionaries(st.integers(0, polytope.size - 1), weight, min_size=2))
    return polytope, draw(st.permutations(range(polytope.size))), weights


@given(cases())
def test_any_order_verifies_its_alpha_with_a_maximal_outcome(case):
    polytope, order, weights = case
    alpha = alpha_of(polytope, order)
    chosen = local_ratio_verifier(polytope, order, alpha).choose(weights)
    assert len(set(chosen)) == len(chosen)
    assert polytope.broken_row(chosen) is None
    assert alpha * sum(weights[j] for j in chosen) >= optimum(polytope, weights)
    assert all(polytope.broken_row([*chosen, j]) is not None for j in weights if j not in chosen)


@given(cases())
def test_shares_pay_for_every_weight_and_exactly_for_their_own(case):
    polytope, order, weights = case
    delta = shares(polytope, weights, {j: order.index(j) for j in order})
    assert all(share > 0 for share in delta.values())
    for k, weight in weights.items():
        paid = sum(d for j, d in delta.items() if k in neighbourhood(polytope, j, order[order.index(j) :]))
        assert paid == weight if k in delta else paid >= weight


def test_leaves_first_beat_the_heavier_centre_of_a_star():
    star = packing(4, [(0, 1), (0, 2), (0, 3)])
    rule = local_ratio_verifier(star, [1, 2, 3, 0], Fraction(1))
    assert sorted(rule.choose({0: 5, 1: 2, 2: 2, 3: 2})) == [1, 2, 3]
    assert rule.choose({0: 7, 1: 2, 2: 2, 3: 2}) == [0]
    assert rule.choose({}) == []


def test_a_conflict_in_two_rows_is_charged_once():
    polytope = packing(3, [(0, 1), (0, 1, 2)])
    assert shares(polytope, {0: 2, 1: 3}, {0: 0, 1: 1}) == {0: 2, 1: 1}


def test_taking_the_shares_forwards_is_caught(monkeypatch):
    monkeypatch.setattr(local_ratio, "reversed", list, raising=False)
    with pytest.raises(InvariantError) as caught:
        local_ratio_verifier(packing(2, [(0, 1)]), [0, 1], Fraction(1)).choose({0: 1, 1: 5})
    assert caught.value.statement == "Local ratio, outcome"
