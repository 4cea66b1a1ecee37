"""From given chances to a certificate, in Python and by the command."""

import json
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import refimpl
from refimpl import Constraint, InputError, Instance, Notice
from refimpl.cli import run
from tests.decomposition.laminar_cases import around, feasible_outcomes, mean, random_point

EXAMPLES = Path(__file__).parents[2] / "examples"
PROGRAMS = Path(__file__).parents[1] / "programs"
NEAR, HALF = Fraction(1, 10**9), Fraction(1, 2)
TRIANGLE = refimpl.packing([1, 1, 1], 1 - np.eye(3), [1, 1, 1])


def program(name):
    return json.loads((PROGRAMS / f"{name}.json").read_text())


def assert_permutations_near(matrix, lottery):
    size, chances = len(matrix), lottery.mean()
    for outcome in lottery:
        for side in zip(*(name.split(":") for name in outcome), strict=True):
            assert sorted(map(int, side)) == list(range(1, size + 1))
    for i, j in np.ndindex(size, size):
        assert abs(chances.get(f"{i + 1}:{j + 1}", 0) - Fraction(str(matrix[i][j]))) <= NEAR * bool(
            matrix[i][j]
        )
    assert min(lottery.values()) > 1e-13


@pytest.mark.parametrize("name", ["ps6_birkhoff", "birkhoff_fails_ps10_seed3"])
def test_matrices_of_probabilistic_serial(name):
    matrix = program(name)["matrix"]
    certificate = refimpl.realise(np.array(matrix))
    assert (certificate.alpha, certificate.epsilon, certificate.relaxation) == (1, 0, None)
    assert certificate.lottery.mean() == certificate.point
    assert 0 < Fraction(certificate.run["moved"]) < 1e-15
    assert_permutations_near(matrix, certificate.lottery)


def test_float_mixtures_give_no_outcome_that_only_rounding_explains():
    generator = np.random.default_rng(0)
    for size in [4, 9, 30] * 4:
        matrix = sum(w * np.eye(size)[generator.permutation(size)] for w in generator.dirichlet(np.ones(5)))
        assert_permutations_near(matrix, refimpl.decompose(matrix))


def test_papers_and_reviewers_with_their_own_bounds():
    case = program("openreview_8x10")
    matrix, demands = case["fractional_assignment_matrix"], case["demands"]
    instance = refimpl.allocation(
        matrix, row_min=demands, row_max=demands, column_min=case["minimums"], column_max=case["maximums"]
    )
    lottery = refimpl.decompose(matrix, polytope=instance)
    assert list(lottery.values()) == [HALF, HALF]
    assert {sum(name.startswith(f"{i}:") for name in y) for y in lottery for i in range(1, 9)} == {3}


def test_three_crossing_features_are_refused_and_two_are_not():
    case = program("sortition_maximin_70_12")
    chances = dict.fromkeys((person["id"] for person in case["pool"]), 0.0)
    for members, probability in zip(case["panels"], case["probabilities"], strict=True):
        for name in members:
            chances[name] += probability
    with pytest.raises(InputError, match=r'"age: .*"area: .*"gender: .* each cross .* certify --point'):
        refimpl.realise(chances, refimpl.panel(case["pool"], case["quotas"], 12))
    lottery = refimpl.realise(chances, refimpl.panel(case["pool"], case["quotas"][:5], 12)).lottery
    assert set(map(len, lottery)) == {12}
    assert max(abs(x - chances[name]) for name, x in lottery.mean().items()) <= NEAR


def test_floats_of_random_points_on_two_families():
    generator = random.Random(8)
    for _ in range(60):
        point = random_point(generator, generator.randint(1, 7), generator.choice([3, 7, 12]))
        instance = around(generator, point, slack=0)
        lottery = refimpl.realise({name: float(x) for name, x in point.items()}, instance).lottery
        assert set(lottery) <= feasible_outcomes(instance)
        assert all(abs(x - point[name]) < 1e-15 for name, x in mean(lottery, point).items())


@pytest.mark.parametrize("method", ["clipped", "rounded", "lossless"])
def test_other_packings_go_by_the_paper(method):
    certificate = refimpl.realise([0.5000000000000001, 0.5, 0.49999999999999994], TRIANGLE, method=method)
    assert certificate.point == dict.fromkeys("012", HALF) and certificate.run["method"] == method
    assert set(certificate.lottery.mean().values()) == {HALF / certificate.alpha / (1 + certificate.epsilon)}
    assert certificate.alpha == refimpl.verifier_for(TRIANGLE).alpha


def test_a_matching_loses_nothing_whatever_is_asked_of_the_paper():
    with pytest.warns(Notice, match="were not used"):
        certificate = refimpl.realise(np.full((2, 2), 0.5), refimpl.assignment(np.ones((2, 2))), "1/10")
    assert certificate.lottery == refimpl.Lottery([(["0:0", "1:1"], HALF), (["0:1", "1:0"], HALF)])
    assert refimpl.realise([0.5, 0.5], epsilon=0).epsilon == 0


def test_bounds_that_are_not_whole():
    def one_row(minimum):
        return Instance(list("ab"), [Constraint("row", {"a": 2, "b": 2}, 3, minimum)], [])

    assert refimpl.realise([0.5, 0.5], one_row(1)).alpha == refimpl.realise([0.5, 0.5], one_row(0)).alpha == 1
    assert refimpl.realise([0.75, 0.75], one_row(0)).alpha > 1
    with pytest.raises(InputError, match='"row" in whole numbers: every outcome chooses from 1 to 1'):
        refimpl.realise([0.75, 0.75], one_row(1))


def test_decompose_keeps_the_names_of_a_vector_as_given():
    assert set(refimpl.decompose([0.5, 0.5])) == {frozenset([0]), frozenset([1])}
    assert refimpl.decompose({7: 0.25, "b": 0.75}).mean() == {7: 0.25, "b": 0.75}


def test_snap_says_how_far_a_point_may_move():
    assert set(refimpl.realise([0.333] * 3, snap="0.001").lottery.values()) == {Fraction(1, 3)}
    with pytest.warns(Notice, match='"total" misses 1 by 1e-16, so outcomes choose 0 or 1'):
        assert refimpl.realise([1 / 3] * 3, snap=0).lottery[frozenset()] == Fraction(1, 10**16)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: refimpl.realise([0.5], snap=0.5), "below 1/2"),
        (lambda: refimpl.realise([0.5], method="best"), "the method must be"),
        (lambda: refimpl.realise([0.5], snap=-1), "must not be negative"),
        (lambda: refimpl.realise([0.5], "model.lp"), "expected an Instance"),
        (lambda: refimpl.realise("matrix.csv"), "must be a list, an array or a mapping"),
        (lambda: refimpl.realise([[0.5], 0.5]), r"point\[1\] must be a list"),
        (lambda: refimpl.realise([0.6, 0.5, 0], TRIANGLE), 'breaks constraint "2"'),
        (lambda: refimpl.decompose([0.5], polytope=bool), "needs a verifier"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_the_command_and_those_that_take_its_certificate(tmp_path, capsys):
    matrix, path = str(EXAMPLES / "rooms.csv"), str(tmp_path / "rooms.json")
    assert run(["decompose", matrix, "-o", path, "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    certificate = refimpl.read_certificate(path)
    assert certificate.point["Cy:corner"] == Fraction(5, 12)
    assert (summary["status"], summary["method"], summary["alpha"]) == ("decomposed", "flows", "1")
    assert summary["outcomes"] == len(certificate.lottery) and 0 < Fraction(summary["moved"]) < 1e-16
    assert Fraction(summary["likeliest"][0]["probability"]) == max(certificate.lottery.values())
    for command in (["check"], ["audit"], ["draw", "--seed", "1"]):
        assert run([*command, path, "--instance", matrix]) == 0


def test_the_command_on_a_model_with_equalities(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.lp").write_text("Minimize\n x + y\nSubject To\n one: x + y = 1\nBinary\n x y\nEnd\n")
    Path("near.csv").write_text("x,0.3\ny,0.7000000001\n")
    Path("far.csv").write_text("x,0.3\ny,0.6\n")
    assert run(["decompose", "near.csv", "--instance", "m.lp"]) == 0
    assert "moved by at most 1e-10" in capsys.readouterr().out
    assert run(["decompose", "far.csv", "--instance", "m.lp", "-o", "out.json"]) == 2
    assert 'far.csv: the point breaks constraint "one"' in capsys.readouterr().err
    assert (
        run(["decompose", "near.csv", "-o", "near.csv"])
        == run(["decompose", "near.csv", "--index", "1"])
        == 2
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["far.csv", "m.lp", "near.csv"]


def test_convert_takes_a_pool_or_a_point(tmp_path):
    pool, quotas, output = (
        str(EXAMPLES / "pool.csv"),
        str(EXAMPLES / "quotas.csv"),
        str(tmp_path / "out.json"),
    )
    assert run(["convert", pool, "--quotas", quotas]) == run(["convert", pool, "--size", "6"]) == 2
    assert run(["convert", pool, "--quotas", quotas, "--size", "6", "-o", output]) == 0
    assert [row.minimum for row in refimpl.read_instance(output).constraints] == [6, 3, 3, 2, 2, 1]
    assert run(["convert", str(EXAMPLES / "rooms.csv"), "-o", output]) == 0
    assert [(row.minimum, row.capacity) for row in refimpl.read_instance(output).constraints] == [(1, 1)] * 8
