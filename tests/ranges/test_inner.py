"""An inner range lies in the integer hull, holds X/alpha, ignores the values, and keeps bidders honest."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, InputError, Instance, InvariantError
from refimpl.cli import run
from refimpl.decomposition.first_fit import fitted
from refimpl.decomposition.public import lottery_of
from refimpl.formats.native.certificate import to_document
from refimpl.model.instance import welfare
from refimpl.model.numbers import over_common_denominator
from refimpl.model.polytope import Vector, overload, polytope_of
from refimpl.model.vcg import worth
from refimpl.ranges.rule import parts_of
from refimpl.verifiers import laminar, reserve
from tests.checker import naive as naive_checker
from tests.naive import random_auction, triangle
from tests.ranges.cases import instances, naive_parts, values, vertices, with_agents

BIDS = Path(__file__).parents[2] / "examples" / "bids.csv"


def inner(instance, **options):
    return refimpl.solve(instance, range="inner", **options)


@given(instances(most=5))
def test_every_vertex_of_every_part_has_a_lottery(instance):
    space, documented = polytope_of(instance), naive_parts(inner(instance))
    parts = parts_of(space)
    assert [part.name for part in parts] == list(documented)
    for part in parts:
        for vertex in vertices(documented[part.name]):
            amounts, one = over_common_denominator(Fraction(x) * part.verifier.alpha for x in vertex.values())
            point = Vector(dict(zip(map(space.position.get, vertex), amounts, strict=True)), one)
            lottery = lottery_of(part.decompose(point, Fraction(), "lossless", None).lottery, space.names)
            assert lottery.mean() == vertex
            assert len(lottery) <= len(vertex) + 1
            assert not any(overload(c, dict.fromkeys(y, 1)) for y in lottery for c in instance.constraints)


@given(instances(most=5))
def test_the_optimum_is_the_best_vertex_of_the_documented_range(instance):
    certificate, c = inner(instance), welfare(instance)
    best = max(worth(c, x) for part in naive_parts(certificate).values() for x in vertices(part))
    assert certificate.relaxation.value == certificate.expected_welfare == best


@settings(max_examples=200)
@given(instances(most=10))
def test_the_welfare_is_at_least_the_defaults(instance):
    default, certificate = refimpl.solve(instance, method="lossless"), inner(instance, payments=True)
    assert default.expected_welfare <= certificate.expected_welfare <= certificate.bound == default.bound
    assert naive_checker.verdict(to_document(certificate)) == 0


@given(instances(), st.data())
def test_no_lie_about_values_pays_or_moves_the_range(instance, data):
    liar, *others = instance.agents
    honest = inner(instance, payments=True)

    def utility(certificate):
        return worth(liar.values, certificate.lottery.mean()) - certificate.payments[liar.name].expected

    assert utility(honest) >= 0
    for lie in data.draw(st.lists(values(instance.variables), min_size=3, max_size=3)):
        lied = inner(with_agents(instance, [Agent(liar.name, lie), *others]), payments=True)
        assert utility(lied) <= utility(honest)
        assert (lied.range.parts, lied.range.alpha) == (honest.range.parts, honest.range.alpha)


@given(instances(), st.randoms())
def test_the_spelling_of_the_rows_changes_nothing(instance, rng):
    def respelled(k, row):
        factor = Fraction(rng.randint(1, 9), rng.randint(1, 9))
        return Constraint(
            f"{rng.random()} {k}", {j: a * factor for j, a in row.weights.items()}, row.capacity * factor
        )

    idle = Constraint("idle", dict.fromkeys(instance.variables, 1), len(instance.variables))
    rows = [respelled(k, row) for k, row in enumerate([*instance.constraints * 2, idle])]
    other = Instance(instance.variables[::-1], rows, instance.agents)
    assert inner(other).relaxation.point == inner(instance).relaxation.point


@pytest.mark.parametrize("method", ["clipped", "rounded"])
@settings(max_examples=30)
@given(instances(most=6))
def test_the_papers_methods_run_with_alpha_1(method, instance):
    certificate = inner(instance, method=method, epsilon="1/2")
    assert (certificate.alpha, certificate.run["method"]) == (1, method)
    assert certificate.lottery.mean() == {j: x * 2 / 3 for j, x in inner(instance).lottery.mean().items()}


@pytest.mark.parametrize(
    "instance",
    [
        refimpl.assignment([[3, 1, 2], [2, 2, 5], [1, 4, 4]]),
        refimpl.knapsack([5, 1, 4, 2], [3, 3, 3, 3], 6),
    ],
)
def test_a_matching_and_choose_k_lose_nothing(instance):
    certificate = inner(instance)
    assert (certificate.range.parts, certificate.expected_welfare) == (("whole",), certificate.bound)


def test_an_executor_and_the_hint_change_no_answer():
    instance = random_auction(random.Random(5), 60, 25, prices=range(1, 40))
    plain = inner(instance, payments=True)
    with ThreadPoolExecutor(2) as pool:
        assert to_document(inner(instance, payments=True, executor=pool)) == to_document(plain)
    assert refimpl.digest(inner(instance, payments=True, hint=False)) == refimpl.digest(plain)


def test_each_step_is_reported():
    steps = []
    certificate = inner(random_auction(random.Random(1), 40, 15), on_step=steps.append)
    assert {step.chosen for step in steps} == set(certificate.lottery) - {frozenset()}
    assert (steps[-1].l1_distance, len(steps)) == (0, certificate.run["iterations"])


@pytest.mark.parametrize("size", [64, 65])
def test_a_long_weighted_row_has_no_part_by_order(size):
    instance = refimpl.knapsack([1] * size, [91, *[20] * (size - 1)], 101)
    assert ("order" in inner(instance).range.parts) == (size == 64)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"range": "outer"}, "must be scaled or inner"),
        ({"range": "inner", "alpha": 2}, "leave out --alpha"),
        ({"range": "inner", "tighten": True}, "leave out --tighten"),
        ({"range": "inner", "epsilon": "1/10"}, "name a method"),
    ],
)
def test_options_that_disagree(options, cause):
    with pytest.raises(InputError, match=cause):
        refimpl.solve(triangle(), **options)


def test_the_command(tmp_path, capsys):
    assert run(["solve", str(BIDS)]) == 0
    assert "--range inner" in capsys.readouterr().out
    assert (
        run(
            [
                "solve",
                str(BIDS),
                "--range",
                "inner",
                "--payments",
                "--json",
                "-o",
                path := str(tmp_path / "c"),
            ]
        )
        == 0
    )
    out, err = capsys.readouterr()
    assert round(100 * Fraction(json.loads(out)["share"])) == 82
    assert "bundles must be public" in err
    assert run(["check", path, "--instance", str(BIDS)]) == 0
    assert "81.9% of the LP value" in capsys.readouterr().out
    assert run(["solve", str(BIDS), "--range", "inner", "--alpha", "7"]) == 2


def fires(statement, action):
    with pytest.raises(InvariantError) as caught:
        action()
    assert caught.value.statement == statement


def test_the_checks_fire(monkeypatch):
    polytope = polytope_of(triangle()).polytope
    fires("First fit, room", lambda: fitted(polytope, Vector({0: 1, 1: 1, 2: 1}, 2), [0, 1, 2], None))
    row = polytope_of(refimpl.knapsack([1] * 5, [2, 3, 3, 3, 3], 8)).polytope
    halves = lambda _, weights, hint: Vector(dict.fromkeys(weights, 1), 2)  # noqa: E731
    monkeypatch.setattr(reserve, "best_vertex", halves)
    fires("Reserve, rounding", lambda: reserve.Reserve(row).rounded(dict.fromkeys(range(5), 1), False))
    monkeypatch.setattr(laminar, "best_vertex", halves)
    fires("Laminar, integrality", lambda: inner(refimpl.knapsack([1, 2, 3], [1, 1, 1], 2)))


def test_solve_reports_nothing_that_the_checker_refutes(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("refimpl.mechanism.payments.expected_payment", lambda price, *_: price)
    fires("the checker accepts our certificate", lambda: refimpl.solve(triangle(), payments=True))
    assert run(["solve", str(BIDS), "--payments", "-o", str(tmp_path / "cert.json")]) == 4
    assert (capsys.readouterr().out, list(tmp_path.iterdir())) == ("", [])
