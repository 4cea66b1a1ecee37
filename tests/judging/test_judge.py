from dataclasses import FrozenInstanceError, replace
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import InputError, InvariantError, Lottery, certify
from refimpl.judging import measures
from tests.judging.cases import RIGHT, TERMS, instances, lottery, packing, triangle

LOSSLESS = {"alpha": 1, "epsilon": 0}
TINY = F(1, 10**30)


def errors(verdict):
    fields = ("mass_error", "negative_mass", "outside", "gap", "local_gap")
    return {field: getattr(verdict, field) for field in fields if getattr(verdict, field)}


def test_a_right_lottery_is_exact_and_gets_a_certificate():
    verdict = certify(triangle(), RIGHT, **TERMS)
    assert verdict and (verdict.status, verdict.witness, verdict.needed_tolerance) == ("exact", None, 0)
    assert errors(verdict) == {} and verdict.repair_distance is None
    assert verdict.certificate.lottery == Lottery(RIGHT)
    assert refimpl.check(verdict.certificate, triangle()).value == F(7, 2)
    with pytest.raises(FrozenInstanceError):
        verdict.status = "refuted"


def test_a_refuted_verdict_is_false_and_shows_its_witness():
    verdict = certify(triangle(), lottery(_=1), **TERMS)
    assert not verdict and verdict.certificate is None and verdict.needed_tolerance is None
    assert "worth 0, which is below the LP optimum 3.5" in repr(verdict)


@pytest.mark.parametrize(
    ("claimed", "expected", "witness"),
    [
        (lottery(a=0.2, b=0.2, c=0.2, _=0.41), {"mass_error": F(1, 100)}, "sum to 0.01 more than 1"),
        (lottery(a=0.2, b=0.2, c=0.2), {"mass_error": F(2, 5)}, "--implicit-empty"),
        (lottery(a=0.2, b=0.2, c=0.2, _=0.5, __=-0.1), {"negative_mass": F(1, 10)}, "outcome 5, which"),
        (
            lottery(a=0.2, b=0.24, c=0.16, _=0.4),
            {"outside": F(1, 10), "local_gap": F(1, 10) * F(3, 4)},
            'overloads constraint "ab" by 0.1 of its capacity',
        ),
        (lottery(a=0.4, _=0.6), {"gap": F(1, 7), "local_gap": F(1, 4)}, "worth 3, which is below"),
        (
            lottery(a=0.25, b=0.25, c=0.25, _=0.25),
            {"outside": F(1, 4), "gap": F(1, 4)},
            "The mean fits alpha (1 + epsilon) = 2, not 2.5",
        ),
    ],
)
def test_each_error_has_its_documented_size_and_is_the_least_tolerance(claimed, expected, witness):
    verdict = certify(triangle(), claimed, **TERMS)
    assert errors(verdict) == expected and witness in verdict.witness
    needed = max(expected.values())
    assert verdict.needed_tolerance == needed
    passed = certify(triangle(), claimed, **TERMS, tolerance=needed)
    assert passed and (passed.status, passed.witness, passed.certificate) == ("within tolerance", None, None)
    assert not certify(triangle(), claimed, **TERMS, tolerance=needed - TINY)


@pytest.mark.parametrize("chance", [TINY, 0, -TINY])
def test_no_tolerance_excuses_an_infeasible_outcome(chance):
    verdict = certify(triangle(), [*RIGHT, (["b", "a"], chance)], **TERMS, tolerance=0.99, repair=True)
    assert not verdict and verdict.needed_tolerance is None and verdict.certificate is None
    assert verdict.infeasible == (frozenset("ab"),)
    assert verdict.witness.startswith('outcome 5 breaks constraint "ab"')


def test_an_outcome_is_infeasible_by_any_margin():
    instance = packing({"a": 1, "b": 1}, ({"a": 1, "b": TINY}, 1))
    assert certify(instance, lottery(ab=1), **LOSSLESS, tolerance=0.5).infeasible == (frozenset("ab"),)


def test_oversized_variables_do_not_count_towards_the_optimum_and_may_not_be_chosen():
    instance = packing({"a": 1, "b": 100}, ({"a": 1, "b": 3}, 2))
    assert certify(instance, lottery(a=1), **LOSSLESS).status == "exact"
    assert certify(instance, lottery(a=1, b=0), **LOSSLESS, tolerance=0.5).infeasible == (frozenset("b"),)


@pytest.mark.parametrize("unit", [F(1, 10**400), F(1, 10**12), 10**400])
def test_errors_do_not_depend_on_the_units_of_values_or_weights(unit):
    claimed = lottery(a=0.21, b=0.22, c=0.1, _=0.47)
    rows = [(dict.fromkeys(row, unit), unit) for row in ("ab", "bc", "ca")]
    expected = errors(certify(triangle(), claimed, **TERMS))
    assert set(expected) == {"outside", "gap", "local_gap"}
    assert errors(certify(triangle(unit), claimed, **TERMS)) == expected
    assert errors(certify(packing({"a": 3, "b": 2, "c": 2}, *rows), claimed, **TERMS)) == expected


@pytest.mark.parametrize("claimed", [lottery(a=1), lottery(ab=1), lottery(ac=0.5, a=0.5)])
def test_a_huge_value_does_not_hide_the_small_ones(claimed):
    instance = packing({"a": 10**30, "b": 1, "c": 2}, "bc")
    verdict = certify(instance, claimed, **LOSSLESS, tolerance=1e-9)
    assert not verdict and verdict.gap < 1e-29 and verdict.local_gap >= F(1, 4)
    assert verdict.witness.startswith("every LP optimum ")


def test_values_too_close_for_floats_may_be_confused_within_the_tolerance():
    verdict = certify(packing({"a": 1, "b": 1 + TINY}, "ab"), lottery(a=1), **LOSSLESS, tolerance=1e-9)
    assert verdict.status == "within tolerance"


def test_a_large_alpha_does_not_hide_errors():
    instance, terms = packing({"a": 1}), {"alpha": 10**12, "epsilon": 0, "tolerance": 1e-9}
    assert certify(instance, lottery(a=1e-12, _=1), **terms)
    assert certify(instance, lottery(_=1), **terms).gap == 1
    assert certify(instance, lottery(a=2e-12, a_=-1e-12, _=1), **terms).outside == 1


def test_the_bound_of_one_holds_without_any_row_and_for_unvalued_variables():
    verdict = certify(packing({"a": 1, "b": 0}), lottery(ab=0.5, b=0.25, _=0.25), alpha=2, epsilon=0)
    assert errors(verdict) == {"outside": F(1, 2)} and 'exceeds 1 by 0.5 at "b"' in verdict.witness


def test_with_an_lp_value_of_zero_every_point_of_the_polytope_is_optimal():
    instance = packing({"a": 0, "b": 0}, "ab")
    assert certify(instance, lottery(_=1), **TERMS).status == "exact"
    assert certify(instance, lottery(a=0.4, _=0.6), **TERMS).certificate.relaxation.point == {"a": 1}
    assert errors(certify(instance, lottery(a=0.3, b=0.3, _=0.4), **TERMS)) == {"outside": F(1, 2)}
    assert certify(packing({}), lottery(_=1), **TERMS).status == "exact"


@pytest.mark.parametrize("a", [0, F(1, 3), 1])
def test_any_optimum_passes_and_its_certificate_carries_it(a):
    instance = packing({"a": 1, "b": 1, "z": 0}, "ab")
    verdict = certify(instance, lottery(az=a, b=1 - a), **LOSSLESS)
    assert verdict.certificate.relaxation.point == {
        v: x for v, x in {"a": a, "b": 1 - a, "z": a}.items() if x
    }


def test_the_implicit_empty_outcome_takes_the_rest_but_hides_nothing():
    def judged(claimed):
        return certify(triangle(), claimed, **TERMS, implicit_empty=True)

    assert judged(RIGHT[:3]).certificate.lottery == Lottery(RIGHT)
    assert judged(lottery(a=0.5, b=0.5, c=0.5)).mass_error == F(1, 2)
    assert errors(judged([*RIGHT[:3], ([], 0.3)])) == {"mass_error": F(1, 10)}


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"alpha": 0.5}, "must be at least 1"),
        ({"epsilon": -1}, "must not be negative"),
        ({"tolerance": -1e-9}, "must not be negative"),
        ({"tolerance": 1e9}, "must be below 1"),
        ({"tolerance": 1}, "must be below 1"),
        ({"tolerance": float("nan")}, "the tolerance must be written like"),
    ],
)
def test_unusable_terms_are_refused(terms, message):
    with pytest.raises(InputError, match=message):
        certify(triangle(), RIGHT, **TERMS | terms)


def test_no_certificate_escapes_the_checker(monkeypatch):
    monkeypatch.setattr(measures, "gap", lambda *_: measures.Measure())
    monkeypatch.setattr(measures, "local_gap", lambda *_: measures.Measure())
    with pytest.raises(InvariantError, match="the checker accepts our certificate"):
        certify(triangle(), lottery(a=0.4, _=0.6), **TERMS)


@given(instances(), st.data())
def test_exact_means_that_the_checker_accepts(instance, data):
    ours = refimpl.solve(instance, 1, tie_seed=data.draw(st.integers(0, 3)))
    terms = {"alpha": ours.alpha, "epsilon": 1}
    assert certify(instance, ours, **terms).certificate.relaxation.point == ours.relaxation.point

    pairs = list(ours.lottery.items())
    k, name = data.draw(st.integers(0, len(pairs) - 1)), data.draw(st.sampled_from(instance.variables))
    pairs[k] = (pairs[k][0] ^ {name}, pairs[k][1])
    changed = Lottery(pairs)
    point = {v: 2 * ours.alpha * chance for v, chance in changed.mean().items()}
    try:
        refimpl.check(replace(ours, lottery=changed, relaxation=replace(ours.relaxation, point=point)))
        status = "exact"
    except refimpl.RefutedError:
        status = "refuted"
    assert certify(instance, changed, **terms).status == status


def test_a_decomposition_is_judged_against_its_point_and_not_the_optimum():
    def judged(claimed, **options):
        return certify(triangle(), claimed, point={"a": "1/2", "b": "1/4"}, **TERMS, **options)

    assert judged(lottery(a=0.2, b=0.1, _=0.7)).status == "exact"
    assert judged(lottery(a=0.2, b=0.1), implicit_empty=True).status == "exact"
    assert errors(judged(RIGHT)) == {"gap": F(1, 2)} and 'at "c"' in judged(RIGHT).witness
    assert "0.25 below the point's 0.25" in judged(lottery(a=0.2, _=0.8)).witness
    assert judged(lottery(a=0.2, b=0.1001, _=0.6999), tolerance=0.00025).status == "within tolerance"
    assert not judged(lottery(a=0.1, ab=0.1, _=0.8), tolerance=0.5)
    with pytest.raises(InputError, match='names "z"'):
        certify(triangle(), RIGHT, point={"z": 1}, **TERMS)
