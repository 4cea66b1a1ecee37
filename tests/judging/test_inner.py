from fractions import Fraction as F

import pytest
from hypothesis import given

import refimpl
from refimpl import InvariantError, certify
from refimpl.judging import optimum
from refimpl.testing import strategies
from tests.judging.cases import RIGHT, lottery, packing, triangle

REPAIR = {"range": "inner", "tolerance": 1e-9, "repair": True}


@given(strategies.instances())
def test_our_own_lottery_is_exact_and_its_floats_are_repaired(instance):
    ours = refimpl.solve(instance, range="inner")
    theirs = certify(instance, ours, range="inner").certificate
    assert (theirs.relaxation.point, theirs.range) == (ours.relaxation.point, ours.range)
    verdict = certify(instance, [(y, float(p)) for y, p in ours.lottery.items()], **REPAIR)
    assert verdict.certificate.expected_welfare == ours.expected_welfare and verdict.repair_distance < 1e-9


def test_the_lottery_of_the_scaled_range_falls_short():
    verdict = certify(triangle(), RIGHT, range="inner")
    assert verdict.gap == 1 - F(7, 5) / 3 and verdict.witness.startswith('in the range\'s part "order"')


def test_a_feasible_lottery_outside_the_range_is_refuted_however_good():
    path = packing(dict.fromkeys("abcde", 1), "ab", "bc", "cd", "de", "ea")
    claimed = lottery(ac=0.2, bd=0.2, ce=0.2, da=0.2, eb=0.2)
    verdict = certify(path, claimed, range="inner")
    assert verdict.outside == F(1, 5) and 'overloads constraint "order:a"' in verdict.witness


def test_epsilon_scales_the_mean():
    ours = refimpl.solve(triangle(), "1/4", range="inner", method="clipped")
    assert certify(triangle(), ours, range="inner", epsilon="1/4").certificate.epsilon == F(1, 4)
    assert not certify(triangle(), ours, range="inner")
    assert certify(triangle(), lottery(a=0.5, _=0.5), range="inner", alpha=2).status == "exact"


def test_a_point_of_the_range_without_a_lottery_is_caught(monkeypatch):
    monkeypatch.setattr(optimum, "landed", lambda *_: None)
    with pytest.raises(InvariantError) as caught:
        certify(triangle(), lottery(a=0.9999999999), **REPAIR)
    assert caught.value.statement == "Repair, inner range"
