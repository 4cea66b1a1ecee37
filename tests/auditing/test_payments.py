"""Claimed payments: how they are read, and the verdicts on them."""

import json
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.auditing.properties import OF_PAYMENTS, PROPERTIES, soundness
from refimpl.mechanism import payments
from tests.auditing.cases import (
    ROOT,
    auction_of,
    auctions,
    election,
    packings,
    saved,
    triangle,
    unpriced_triangle,
)


def verdicts(audit):
    return [audit.properties[name].verdict for name in OF_PAYMENTS]


def by_outcome(**paid):
    lottery = [{"probability": 0.2, "chosen": [v], "payments": paid.get(v, {})} for v in "abc"]
    return {"lottery": [*lottery, {"probability": 0.4, "chosen": [], "payments": paid.get("empty", {})}]}


@pytest.fixture
def claim(tmp_path):
    def audit(content, **options):
        return refimpl.audit(unpriced_triangle(), claimed=saved(tmp_path, content, "claims"), **options)

    return audit


@given(packings() | auctions().map(lambda case: auction_of(*case)), st.integers(1, 9), st.booleans())
def test_true_payments_for_another_optimum(instance, seed, inner):
    theirs = refimpl.solve(instance, tie_seed=seed, payments=True, range="inner" if inner else "scaled")
    claimed = {name: vars(payment) for name, payment in theirs.payments.items()}
    refimpl.audit(replace(theirs, payments=None), claimed=claimed).require("vcg-prices")


def test_an_inner_range_has_its_own_prices_and_is_measured_against_the_whole():
    instance = refimpl.read_instance(ROOT / "examples" / "bids.csv")
    inner, scaled = (refimpl.solve(instance, payments=True, range=kind) for kind in ("inner", "scaled"))
    claimed = {name: payment.price for name, payment in scaled.payments.items()}
    audit = refimpl.audit(replace(inner, payments=None, run={"alpha_fixed": True}), claimed=claimed)
    assert audit.properties["vcg-prices"].verdict == "fails"
    assert "No outcome can beat 430, and 81.9% of that" in audit.properties["welfare"].reason
    assert "bundles must be public" in audit.truthfulness[-1]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored").glob("*certificate*")), ids=lambda p: p.name
)
def test_every_kind_of_certificate_is_audited_and_drawn(path):
    certificate = refimpl.read_certificate(path)
    audit = refimpl.audit(replace(certificate, payments=None), claimed={})
    assert audit.digest in audit.to_html() and refimpl.draw(path, "0").chosen in certificate.lottery
    if certificate.payments is not None:
        priced = any(payment.price for payment in certificate.payments.values())
        assert audit.properties["vcg-prices"].verdict == ("fails" if priced else "holds")


def test_prices_over_another_range_than_ours_are_refused():
    rows = [[5, 4, 3, 1], [1, 3, 4, 5], [4, 5, 1, 3]]
    certificate = refimpl.solve(refimpl.packing([3, 4, 5, 2], rows, [8, 8, 8]), range="inner")
    other = replace(certificate, range=replace(certificate.range, alpha=certificate.range.alpha + 1))
    with pytest.raises(refimpl.RefutedError, match="has the alpha 4"):
        refimpl.audit(other, claimed={})


def test_payments_for_our_optimum_are_wrong_for_theirs():
    instance = refimpl.auction([("A", 5, ["x"]), ("B", 5, ["x"])])
    ours, *others = (refimpl.solve(instance, tie_seed=seed, payments=True) for seed in range(8))
    theirs = next(other for other in others if other.relaxation.point != ours.relaxation.point)
    claimed = {name: payment.expected for name, payment in ours.payments.items()}
    finding = refimpl.audit(replace(theirs, payments=None), claimed=claimed).properties["vcg-prices"]
    assert len(finding.witness["differences"]) == 2


def test_recomputed_prices_go_through_the_checker(monkeypatch):
    monkeypatch.setattr(payments, "vcg_price", lambda *_: Fraction())
    with pytest.raises(refimpl.InvariantError, match="the checker accepts our certificate"):
        refimpl.audit(unpriced_triangle(), claimed={})


def test_figures_that_do_not_add_up_to_the_welfare_are_caught():
    audit = refimpl.audit(unpriced_triangle())
    with pytest.raises(refimpl.InvariantError, match="audit, welfare"):
        soundness.welfare(audit.certificate, dict(list(audit.agents.items())[1:]))


def test_a_false_certificate_is_never_audited():
    document = triangle()
    document["payments"]["B"] |= {"price": "0", "expected": "0"}
    with pytest.raises(refimpl.RefutedError):
        refimpl.audit(document)


def test_run_changes_no_verdict():
    lying = triangle() | {"run": {"method": 7, "tie_seed": None, "verifier": ["<b>"]}}
    assert refimpl.audit(lying).to_html() == refimpl.audit(triangle()).to_html()


def test_nothing_holds_vacuously():
    assert verdicts(refimpl.audit(unpriced_triangle())) == ["does not apply"] * 3
    audit = refimpl.audit(refimpl.solve(refimpl.Instance([], [], []), payments=True))
    assert list(audit.properties) == list(PROPERTIES)
    assert {finding.verdict for finding in audit.properties.values()} == {"does not apply"}
    assert audit.spread is None and "No test that could fail applies" in audit.to_html()


def test_require():
    audit = refimpl.audit(triangle(), claimed={})
    audit.require("welfare")
    with pytest.raises(refimpl.RefutedError, match="vcg-prices fails"):
        audit.require("equal-treatment", "vcg-prices")
    for names in (["equal-treatment"], ["fairness"], []):
        with pytest.raises(refimpl.InputError):
            audit.require(*names)


@pytest.mark.parametrize(
    "content",
    [
        {"payments": {"B": 0.2, "C": "1/5"}},
        {
            "lottery": [],
            "payments": {"A": 0, "B": {"expected": "0.2", "price": 0.5}, "C": {"expected": 2e-1}},
        },
        triangle(),
        "agent,payment\nB,0.2\nC,1/5\n",
        "\ufeffOur results\r\n\r\nPayment (EUR);Bidder\r\n0,20; b \r\n0,2;C\r\n0;A\r\n",
    ],
)
def test_expected_payments_in_any_form(claim, content):
    audit = claim(content)
    assert verdicts(audit) == ["holds", "does not apply", "holds"]
    assert (audit.agents["B"].expected_payment, audit.agents["B"].worst_payment) == (Fraction(1, 5), None)


def test_our_own_sheet_serves_as_a_claim(tmp_path):
    certificate = refimpl.solve(refimpl.auction([("=1+1", 5, ["x"]), ("Théâtre", 3, ["x"])]), payments=True)
    path = saved(tmp_path, refimpl.audit(certificate).to_csv(), "agents.csv")
    with pytest.warns(refimpl.Notice, match="left out"):
        refimpl.audit(certificate, claimed=path, tolerance="1e-12").require("vcg-prices")


@given(st.fractions(Fraction(1, 10**6), 1000), st.sampled_from([-1, 1]))
def test_the_suggested_tolerance_passes(gap, sign):
    def prices(tolerance):
        claimed = {"B": Fraction(1, 5) + sign * gap, "C": "1/5"}
        return refimpl.audit(triangle(), claimed=claimed, tolerance=tolerance).properties["vcg-prices"]

    finding = prices(gap * Fraction(999, 1000))
    assert (finding.witness["agent"], finding.witness["correct"]) == ("B", Fraction(1, 5))
    assert prices(gap).verdict == "holds"
    assert prices(re.search(r"tolerance of (\S+)", finding.reason)[1]).verdict == "holds"


def test_close_numbers_are_told_apart(claim):
    reason = claim({"payments": {"B": 0.20000000000000004, "C": 0.2}}).properties["vcg-prices"].reason
    assert "0.20000000000000004, but VCG gives 0.2." in reason


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ({"payments": {"B": 0.2}}, "fails, does not apply, holds"),
        ({"payments": {"B": 0.2, "C": 0.41}}, "fails, fails, holds"),
        ({"payments": {"A": -0.1, "B": 0.2, "C": 0.2}}, "fails, does not apply, fails"),
        ({"payments": {"B": 0.2, "C": {"expected": 0.2, "price": 1}}}, "fails, does not apply, holds"),
        (by_outcome(b={"B": 1}, c={"C": 1}), "holds, holds, holds"),
        (by_outcome(b={"B": 2}, c={"C": 2}), "fails, holds, holds"),
        (by_outcome(empty={"B": 0.5}, c={"C": 1}), "holds, fails, holds"),
        (by_outcome(b={"B": 2}, a={"B": -1}, c={"C": 1}), "holds, holds, fails"),
        (by_outcome(b={"B": 1}, c={"C": 1}) | {"payments": {"B": 0.2}}, "fails, holds, holds"),
        (by_outcome(b={"B": 1}) | {"payments": {"B": 0.2, "C": 0.2}}, "fails, holds, holds"),
    ],
)
def test_each_fault_fails_its_own_property(claim, content, expected):
    audit = claim(content)
    assert ", ".join(verdicts(audit)) == expected
    assert all((f.witness is not None) == (f.verdict == "fails") for f in audit.properties.values())


def test_an_overcharge_names_its_outcome(claim):
    audit = claim(by_outcome(a={"B": 1}, c={"C": 1}))
    witness = {"agent": "B", "chosen": ["a"], "value": 0, "payment": 1}
    assert audit.properties["individual-rationality"].witness == witness
    assert audit.agents["B"].worst_payment == 1


def test_the_worst_payment_counts_outcomes_that_charge_nothing(claim):
    paid = {"A": -1}
    assert claim(by_outcome(a=paid, b=paid, c=paid)).agents["A"].worst_payment == 0
    assert claim(by_outcome(a=paid, b=paid, c=paid, empty=paid)).agents["A"].worst_payment == -1


def test_charges_are_weighed_by_the_verified_lottery(claim):
    lottery = [
        {"probability": 0.1, "chosen": [1, 0, 0]},
        {"probability": 0.3, "chosen": [0, 1, 0], "payments": {"B": "2/3"}},
        {"probability": 0.1, "chosen": [0, 1, 0], "payments": {"B": 2}},
        {"probability": 0.1, "chosen": [0, 0, 1], "payments": {"C": 1}},
    ]
    audit = claim(lottery)
    assert verdicts(audit) == ["holds"] * 3
    assert (audit.agents["B"].worst_payment, audit.agents["C"].worst_payment) == (2, 1)


@pytest.mark.parametrize("probability", [0, "-1e-17"])
def test_a_charge_counts_whatever_chance_the_file_gives_it(tmp_path, probability):
    bids = refimpl.auction([("A", 500, ["stall"]), ("B", 300, ["stall"]), ("C", 400, ["stage"])])
    chances = {("A:stall",): "0.396", ("C:stage",): "0.396", (): "0.204", ("A:stall", "C:stage"): "0.004"}
    certificate = refimpl.certify(bids, chances, alpha=2, epsilon="1/4").certificate
    lottery = [
        {"probability": p, "chosen": y, "payments": {"A": 300} if "A:stall" in y else {}}
        for y, p in chances.items()
    ]
    assert verdicts(refimpl.audit(certificate, claimed=saved(tmp_path, lottery))) == ["holds"] * 3
    lottery[2] |= {"probability": probability, "payments": {"C": 9999}}
    audit = refimpl.audit(certificate, claimed=saved(tmp_path, lottery))
    assert verdicts(audit) == ["fails", "fails", "holds"]
    assert audit.agents["C"].expected_payment == 9999 * Fraction("0.204")


def test_a_second_entry_without_chance_is_examined_too(claim):
    lottery = by_outcome(b={"B": 1}, c={"C": 1})["lottery"]
    audit = claim([*lottery, {"probability": 0, "chosen": ["c"], "payments": {"C": 99, "A": -1}}])
    assert verdicts(audit) == ["holds", "fails", "fails"]


def test_an_unlisted_empty_outcome_is_named(claim):
    audit = claim(by_outcome(b={"B": 1}, c={"C": 1})["lottery"][:3])
    assert verdicts(audit) == ["holds"] * 3
    assert "chooses nothing, with a chance of 0.4" in audit.properties["individual-rationality"].reason


def test_a_sliver_that_repair_added_may_go_unlisted(tmp_path):
    instance, sliver = refimpl.knapsack({"a": 1, "b": 1}, {"a": 1, "b": 1}, 2), Fraction(1, 10**9)
    half = Fraction(1, 2) - sliver
    chances = {("a", "b"): half, (): half, ("a",): sliver, ("b",): sliver}
    certificate = refimpl.certify(instance, chances, alpha=2, epsilon=0).certificate
    lottery = [{"probability": 0.5, "chosen": y, "payments": {}} for y in (["a", "b"], [])]
    with pytest.warns(refimpl.Notice, match="lacks 2"):
        audit = refimpl.audit(certificate, claimed=saved(tmp_path, lottery), tolerance="1e-9")
    assert "2e-9" in audit.properties["individual-rationality"].reason


def test_only_what_could_fail_is_a_test(claim):
    def facts(audit):
        return [name for name, finding in audit.properties.items() if finding.fact]

    assert facts(refimpl.audit(triangle())) == [*OF_PAYMENTS, "welfare"]
    assert facts(claim(by_outcome(b={"B": 1}, c={"C": 1}))) == ["welfare"]
    voters = refimpl.solve(election(["p", "p", "q"]))
    assert facts(refimpl.audit(voters)) == ["welfare", "equal-treatment"]
    assert facts(refimpl.audit(voters, claimed={})) == ["welfare"]


def test_outcomes_that_the_two_lotteries_do_not_share(claim):
    lottery = by_outcome(b={"B": 1}, c={"C": 1})["lottery"]
    with pytest.raises(refimpl.InputError, match=r'lacks 1 of the certificate.*"a".*0\.2'):
        claim(lottery[1:], tolerance=1, chance_tolerance="0.19")
    with pytest.warns(refimpl.Notice, match="nobody is taken to pay"):
        audit = claim(lottery[1:], chance_tolerance="0.2")
    for name in OF_PAYMENTS:
        reason = audit.properties[name].reason
        assert re.search(r'Not covered: .*"a".*0\.2', reason) and "any outcome" not in reason
    assert audit.agents["A"].worst_payment is None
    with pytest.warns(refimpl.Notice, match="certificate lacks 1"):
        audit = claim([*lottery, {"probability": 1e-20, "chosen": ["a", "b"], "payments": {"A": 4}}])
    assert verdicts(audit) == ["holds", "fails", "holds"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        ('{"lottery": []}', None, "claims no payments"),
        ('{"payments":\n[1]}', 2, "names of agents"),
        ('{"payments": {"B": 1,\n"D": 1}}', 2, '"D" is not an agent'),
        ('{"payments": {"B": 1,\n"B": 1}}', 2, "twice"),
        ('{"payments": {\n"B": {"price": 1}}}', 2, 'no "expected"'),
        ('{"payments": {\n"B": null}}', 2, "must be a number"),
        ('{"payments": {\n"B": true}}', 2, "must be a number"),
        ('{"payments": {\n"B": NaN}}', 2, "NaN"),
        ('{"payments": {"B": 1', 1, "cut short"),
        ('{"lottery": [\n{"probability": 1, "chosen": ["z"], "payments": {}}]}', 2, "not a variable"),
        ('[{"probability": 1, "chosen": [],\n"payments": {"B": "x"}}]', 2, "in outcome 1"),
        ('{"payments": {}, "lottery": [{"chosen": [],\n"Payment": {"B": 9}}]}', 2, 'written "payments"'),
        ("agent,payment\n", 1, "no payments"),
        ("agent,amount due\nB,1\n", 1, 'no column "payment"'),
        ("agent,payment\nB,1\nb,2\n", 3, "already on line 2"),
        ("agent,payment\nB,1\nD,2\n", 3, "not an agent"),
        ("agent,payment\nB,\n", 2, "payment is missing"),
        ("agent,payment\n,1\n", 2, "agent is missing"),
    ],
)
def test_an_unusable_file_is_named_with_its_line(claim, content, line, cause):
    with pytest.raises(refimpl.InputError, match=cause) as caught:
        claim(content)
    assert caught.value.file.endswith("claims") and caught.value.line == line


def test_a_huge_exponent_is_a_limit(claim):
    with pytest.raises(refimpl.LimitError):
        claim({"payments": {"B": "1e999999999"}})


def test_a_name_that_fits_two_agents_is_refused(tmp_path):
    certificate = refimpl.solve(refimpl.auction([("ab", 1, ["x"]), ("AB", 2, ["x"])]))
    with pytest.raises(refimpl.InputError, match="may be any of"):
        refimpl.audit(certificate, claimed=saved(tmp_path, "agent,payment\nAb,1\n"))


@pytest.mark.parametrize(
    "options",
    [
        {"tolerance": 1},
        {"claimed": {}, "tolerance": -1},
        {"claimed": 3},
        {"claimed": {1: 1}},
        {"min_group": 1},
        {"floor": 5},
        {"floor": "-1%"},
        {"chance_tolerance": "wide"},
        {"instance": "bids.csv"},
    ],
    ids=json.dumps,
)
def test_bad_arguments(options):
    with pytest.raises(refimpl.InputError):
        refimpl.audit(triangle(), **options)
