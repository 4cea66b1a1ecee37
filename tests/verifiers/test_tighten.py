"""`--tighten` beyond set packing, and an alpha that is fixed beforehand."""

from fractions import Fraction
from itertools import combinations
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import InputError
from refimpl.cli import run
from refimpl.decomposition.thinning import thinned
from refimpl.formats.native.certificate import to_document
from refimpl.model.polytope import Vector, polytope_of
from refimpl.model.vcg import worth
from refimpl.verifiers.general import fit_together_verifier
from refimpl.verifiers.laminar import laminar_verifier
from refimpl.verifiers.reserve import small_items_verifier
from tests.checker import naive
from tests.naive import triangle
from tests.ranges.cases import instances
from tests.verifiers.packings import optimum

BIDS = Path(__file__).parents[2] / "examples" / "bids.csv"


@pytest.mark.parametrize("make", [laminar_verifier, small_items_verifier, fit_together_verifier])
@settings(max_examples=150)
@given(instances(most=10), st.lists(st.integers(0, 30), min_size=10, max_size=10))
def test_each_verifier_meets_its_alpha(make, instance, numbers):
    polytope = polytope_of(instance).polytope
    weights = {j: w for j, w in enumerate(numbers[: polytope.size]) if w}
    if verifier := make(polytope, False):
        chosen = verifier.choose(weights)
        assert polytope.broken_row(chosen) is None and len(set(chosen)) == len(chosen)
        assert verifier.alpha * sum(map(weights.get, chosen)) >= optimum(polytope, weights)


@given(instances())
def test_the_naive_checker_accepts_each_proof(instance):
    certificate = refimpl.solve(instance, tighten=True)
    assert naive.verdict(to_document(certificate)) == 0
    assert (certificate.alpha_proof is None) == (certificate.alpha == refimpl.solve(instance).alpha)


ROWS = [[1 + (i * j + i) % 3 for j in range(12)] for i in range(1, 3)] + [
    [2 + (i + j) % 4 for j in range(12)] for i in range(4)
]


@pytest.mark.parametrize(
    ("instance", "kind", "alpha"),
    [
        (refimpl.assignment([[3, 1, 2], [2, 2, 5], [1, 4, 4]]), "laminar", 1),
        (refimpl.knapsack(range(1, 21), [4, 5] * 10, 50), "small-items", Fraction(10, 9)),
        (refimpl.packing(range(1, 13), ROWS, [12, 12, 15, 15, 15, 15]), "fit-together", 3),
    ],
)
def test_each_kind_is_tight_in_the_checker(instance, kind, alpha):
    certificate = refimpl.solve(instance, tighten=True, payments=True)
    assert (certificate.alpha_proof.kind, certificate.alpha) == (kind, alpha)
    lower = alpha - Fraction(1, 1000)  # with the same alpha (1 + epsilon), so that all else holds
    forged = {"alpha": str(lower), "epsilon": str(alpha * Fraction(101, 100) / lower - 1)}
    with pytest.raises(refimpl.RefutedError, match="alpha is"):
        refimpl.check(to_document(certificate) | forged)


def test_a_fixed_alpha_is_used_or_refused_with_what_can_be_proved(capsys):
    assert refimpl.solve(triangle(), alpha=5).lottery.mean()["a"] == Fraction(1, 10) / Fraction(101, 100)
    assert refimpl.solve(triangle(), alpha="1.6").alpha_proof.kind == "local-ratio"
    with pytest.raises(InputError, match=r"no verifier proves alpha 1\.4 .* The least proved is 3/2"):
        refimpl.solve(triangle(), alpha="1.4")
    with pytest.raises(InputError, match="at least 1"):
        refimpl.solve(triangle(), alpha="1/2")
    assert run(["solve", str(BIDS), "--alpha", "2"]) == 2
    assert run(["solve", str(BIDS), "--alpha", "7", "--payments"]) == 0
    assert "public" not in capsys.readouterr().err


def utility(bids, kept, **options):
    """What bidder 0 expects if it submits only `kept` of its own `bids`."""
    submitted = [bid for bid in bids if bid[0] or bid in kept]
    certificate = refimpl.solve(refimpl.auction(submitted), payments=True, **options)
    [agent] = [agent for agent in certificate.instance.agents if agent.name == "0"]
    return worth(agent.values, certificate.lottery.mean()) - certificate.payments["0"].expected


BID = st.tuples(st.integers(0, 2), st.integers(1, 9), st.frozensets(st.sampled_from("wxyz"), min_size=1))


@given(st.lists(BID, min_size=3, max_size=7, unique_by=lambda bid: (bid[0], bid[2])))
def test_with_a_fixed_alpha_no_withheld_bid_pays(bids):
    own = [bid for bid in bids if bid[0] == 0]
    for kept in (kept for size in range(1, len(own)) for kept in combinations(own, size)):
        assert utility(bids, kept, alpha=5) <= utility(bids, own, alpha=5)


def test_without_it_a_withheld_losing_bid_can_pay():
    bids = [(0, 9, {"x"}), (0, 1, {"x", "y"}), (1, 5, {"y"}), (2, 2, {"x"})]
    assert utility(bids, bids[:1]) > utility(bids, bids[:2])


@pytest.mark.parametrize("options", [{}, {"method": "lossless"}, {"epsilon": "1e-6"}])
def test_small_items_are_thinned_unless_a_method_of_the_paper_is_named(options):
    rng = Random(3)
    values, sizes = ([[rng.randint(5, 25) for _ in range(80)] for _ in range(3)] for _ in range(2))
    instance = refimpl.assignment(values, sizes, [150] * 3)
    certificate = refimpl.solve(instance, tighten=True, **options)
    assert (certificate.alpha, certificate.run["method"]) == (Fraction(6, 5), "thinning")
    assert len(certificate.lottery) <= len(certificate.relaxation.point) + 1
    assert refimpl.solve(instance, "1/2", tighten=True, method="clipped").run["method"] == "clipped"


def test_where_thinning_fails_the_method_runs(monkeypatch):
    polytope = polytope_of(triangle()).polytope
    assert thinned(polytope, Vector({0: 1, 1: 1, 2: 1}, 2), Fraction(5, 4)) is None
    monkeypatch.setattr("refimpl.mechanism.solve.thinned", lambda *_: None)
    assert (
        refimpl.solve(refimpl.knapsack(range(1, 21), [4, 5] * 10, 50), tighten=True).run["method"]
        == "clipped"
    )
