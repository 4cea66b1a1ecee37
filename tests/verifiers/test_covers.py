import os
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from math import ceil
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.errors import InvariantError
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.polytope import Vector, polytope_of
from refimpl.verifiers import covers as tighten
from refimpl.verifiers.choice import best_verifier
from refimpl.verifiers.covers import by_local_ratio, check_covers
from refimpl.verifiers.ordering.bracket import Packing
from refimpl.verifiers.ordering.budget import Budget
from refimpl.verifiers.ordering.neighbourhoods import Neighbourhoods

from .packings import alpha_of, auction, complete_graph, instance_of, least_alpha, optimum, packing, packings

AUCTION = auction(1, bids=40, goods=40, largest=10)


def tighten_instance(instance, *, hint=True):
    space = polytope_of(instance)
    return by_local_ratio(space, instance.constraints, best_verifier(space.polytope), hint=hint)


def alpha_and_order(instance, *, hint=True):
    rule, proof = tighten_instance(instance, hint=hint)
    return rule.alpha, proof.order


def assert_is_the_best_order(polytope):
    instance = instance_of(polytope)
    default = best_verifier(polytope_of(instance).polytope)
    rule, proof = tighten_instance(instance)
    assert rule.alpha == min(default.alpha, Fraction(ceil(100 * least_alpha(polytope)), 100))
    assert (proof is not None) == (rule.alpha < default.alpha)
    if proof:
        assert alpha_of(polytope, [int(name[1:]) for name in proof.order]) <= rule.alpha


@given(packings(most=7))
def test_no_order_has_a_smaller_alpha(polytope):
    assert_is_the_best_order(polytope)


@pytest.mark.parametrize("seed", range(6))
def test_no_order_has_a_smaller_alpha_in_a_dense_auction(seed):
    assert_is_the_best_order(auction(seed, bids=8, goods=24, largest=7))


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_lp_settles_what_the_iteration_cannot(seed, monkeypatch):
    monkeypatch.setattr(Packing, "advance", lambda self, start, steps: start)
    assert_is_the_best_order(auction(seed, bids=8, goods=24, largest=7))


@pytest.mark.parametrize("size", [3, 4, 7])
def test_an_optimum_of_exactly_alpha_is_not_rounded_past(size):
    assert tighten_instance(instance_of(complete_graph(size)))[0].alpha == Fraction(size, 2)


@given(packings(), st.data())
def test_the_rule_keeps_its_alpha_against_the_exact_lp(polytope, data):
    rule, _ = tighten_instance(instance_of(polytope))
    weights = data.draw(st.dictionaries(st.integers(0, polytope.size - 1), st.integers(1, 20), min_size=2))
    chosen = rule.choose(weights)
    assert polytope.broken_row(chosen) is None
    assert rule.alpha * sum(weights[j] for j in chosen) >= optimum(polytope, weights)


def test_new_values_change_neither_alpha_nor_its_proof():
    random = Random(0)
    reports = [None, [0] * AUCTION.size, [random.choice([0, 1, 10**9]) for _ in range(AUCTION.size)]]
    first, *others = [refimpl.solve(instance_of(AUCTION, values), tighten=True) for values in reports]
    assert first.alpha < best_verifier(AUCTION).alpha
    assert all((other.alpha, other.alpha_proof) == (first.alpha, first.alpha_proof) for other in others)


def test_neither_the_order_of_lines_nor_the_names_of_rows_matter():
    instance, random = instance_of(AUCTION), Random(0)

    def shuffled(items):
        return random.sample(list(items), len(items))

    rows = [
        Constraint(f"row {line}", dict(shuffled(row.weights.items())), 1)
        for line, row in enumerate(shuffled(instance.constraints))
    ]
    other = Instance(shuffled(instance.variables), rows, shuffled(instance.agents))
    assert alpha_and_order(other) == alpha_and_order(instance)


def test_the_hint_changes_neither_alpha_nor_the_order(monkeypatch):
    monkeypatch.setattr(Packing, "advance", lambda self, start, steps: start)  # so that many LPs are solved
    solved, exactly = [], Neighbourhoods._exactly
    monkeypatch.setattr(Neighbourhoods, "_exactly", lambda *args: solved.append(args) or exactly(*args))
    instance = instance_of(auction(1, bids=24, goods=30, largest=9))
    assert alpha_and_order(instance, hint=True) == alpha_and_order(instance, hint=False)
    assert len(solved) > 20


def test_the_hash_seed_changes_nothing():
    script = "from tests.verifiers.test_covers import *; print(tighten_instance(instance_of(AUCTION))[1])"
    root, environment = Path(__file__).parents[2], {**os.environ, "PYTHONHASHSEED": "7"}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=root, env=environment, text=True)
    assert output.strip() == str(tighten_instance(instance_of(AUCTION))[1])


@pytest.mark.parametrize("method", ["clipped", "lossless"])
def test_certificates_with_payments_pass_the_checker(method):
    certificate = refimpl.solve(instance_of(AUCTION), method=method, payments=True, tighten=True)
    refimpl.check(certificate)
    assert certificate.run["verifier"] == "local ratio"
    assert (100 * certificate.alpha).denominator == 1


@given(packings(), st.data())
def test_the_checker_agrees_on_scaled_repeated_and_slack_rows_and_oversized_variables(polytope, data):
    plain = instance_of(polytope)
    rows = [Constraint("slack", dict.fromkeys(plain.variables, 2), 2 * polytope.size)]
    for row in plain.constraints:
        for copy, scale in enumerate(
            data.draw(st.lists(st.sampled_from([1, 3, "2/7"]), min_size=1, max_size=3))
        ):
            rows.append(
                Constraint(f"{row.name} {copy}", dict.fromkeys(row.weights, scale) | {"big": 4}, scale)
            )
    instance = Instance(
        [*plain.variables, "big", "free"], rows, [*plain.agents, Agent("A", {"big": 9, "free": 1})]
    )
    rule, proof = tighten_instance(instance)
    certificate = refimpl.solve(instance, tighten=True)
    assert certificate.alpha == rule.alpha == tighten_instance(plain)[0].alpha
    refimpl.check(certificate)
    refimpl.check(replace(certificate, alpha_proof=proof))


def test_only_variables_with_more_than_alpha_cliques_have_a_cover():
    star = instance_of(packing(4, [(0, 1), (0, 2), (0, 3)]))
    rule, proof = tighten_instance(star)
    assert rule.alpha == 1
    assert set(proof.covers) == {"x000"}
    again = Constraint("again", {"x000": 2, "x001": 2}, 2)
    repeated = Instance(star.variables, [*star.constraints, again], star.agents)
    assert set(tighten_instance(repeated)[1].covers) == {"x000", "x001"}


def test_covers_have_short_denominators():
    _, proof = tighten_instance(instance_of(AUCTION))
    assert 1 < max(y.denominator for cover in proof.covers.values() for y in cover.values()) <= 1000


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [({"a": 1, "b": 1}, 1)],
        [({"a": 2, "b": 2}, 3), ({"b": 1, "c": 1}, 1)],
        [({"a": 1, "b": 1, "c": 1}, 2), ({"b": 1, "c": 1}, 1)],
    ],
)
def test_the_default_stays_where_it_is_1_or_rows_are_not_cliques(rows):
    space = polytope_of(Instance(list("abc"), [Constraint(str(i), *row) for i, row in enumerate(rows)], []))
    default = best_verifier(space.polytope)
    assert by_local_ratio(space, space.constraints, default) == (default, None)


def test_a_small_budget_gives_a_larger_alpha_that_is_still_proved(monkeypatch):
    alphas = []
    for units in [0, 10**7, 10**8, 10**10]:
        monkeypatch.setattr(tighten, "search_budget", lambda size, units=units: Budget(units, size))
        certificate = refimpl.solve(instance_of(AUCTION), tighten=True)
        refimpl.check(certificate)
        alphas.append(certificate.alpha)
    assert alphas[0] == best_verifier(AUCTION).alpha
    assert alphas == sorted(alphas, reverse=True)
    assert len(set(alphas)) > 2


HALVES, NONE = Vector({0: 1, 1: 1, 2: 1}, 2), Vector({}, 1)


@pytest.mark.parametrize(
    ("covers", "alpha", "statement"),
    [
        ({0: HALVES, 1: HALVES}, "3/2", "Local ratio, order"),
        ({0: HALVES, 1: HALVES, 2: NONE}, "149/100", "Local ratio, cover"),
        ({0: HALVES, 1: NONE, 2: NONE}, "3/2", "Local ratio, cover"),
        ({0: HALVES, 1: HALVES, 2: Vector({0: -1}, 1)}, "3/2", "Local ratio, multipliers"),
    ],
)
def test_a_faulty_search_is_caught(covers, alpha, statement, monkeypatch):
    triangle = complete_graph(3)
    check_covers(triangle, {0: HALVES, 1: HALVES, 2: NONE}, Fraction(3, 2))
    monkeypatch.setattr(tighten, "_search", lambda *_: (covers, Fraction(alpha)))
    with pytest.raises(InvariantError) as caught:
        tighten_instance(instance_of(triangle))
    assert caught.value.statement == statement


@pytest.mark.parametrize(("name", "alpha"), [("gomea_paths.txt", 4), ("gomea_scheduling.txt", 2)])
def test_corpus(corpus, name, alpha):
    certificate = refimpl.solve(refimpl.read_instance(corpus / "cats" / name), tighten=True)
    refimpl.check(certificate)
    assert certificate.alpha == alpha
