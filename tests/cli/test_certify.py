import json
import re
from fractions import Fraction as F
from pathlib import Path

import pytest

import refimpl
from refimpl.cli import run
from tests.judging.cases import triangle


@pytest.fixture
def certify(tmp_path, monkeypatch, capsys):
    """Run the command on the triangle and a lottery of a, b, c and nothing. Return status, out and err."""
    monkeypatch.chdir(tmp_path)
    refimpl.write_instance(triangle(), "triangle.json")

    def certify(chances, *options, alpha="2"):
        rows = [f"{p},{name}\n" for p, name in zip(chances.split(), ["a", "b", "c", ""], strict=False)]
        Path("lottery.csv").write_text("probability,chosen\n" + "".join(rows))
        status = run(
            ["certify", "triangle.json", "lottery.csv", "--alpha", alpha, "--epsilon", "1/4", *options]
        )
        return status, *capsys.readouterr()

    return certify


RIGHT, NEAR = "0.2 0.2 0.2 0.4", "0.2 0.2 0.2 0.400000001231"


def test_an_exact_lottery_gets_a_certificate_that_check_accepts(certify):
    status, out, err = certify(RIGHT, "-o", "cert.json")
    assert (status, err) == (0, "") and out.startswith("exact: ") and "cert.json" in out
    assert run(["check", "cert.json", "--instance", "triangle.json"]) == 0


def test_the_empty_outcome_is_implicit_only_on_request(certify):
    assert certify("0.2 0.2 0.2")[0] == 1
    assert certify("0.2 0.2 0.2", "--implicit-empty")[0] == 0


@pytest.mark.parametrize(
    ("empty", "shown"),
    [
        ("0.400000001231", "1.3e-9"),
        ("0.41", "0.01"),
        ("1.399", "999/1000"),
        ("0.4" + "0" * 10_100 + "1", "1e-10000"),
    ],
    ids=["rounded up", "short", "near 1", "past the exponent limit"],
)
def test_the_tolerance_that_is_shown_passes(certify, empty, shown):
    status, out, _ = certify(f"0.2 0.2 0.2 {empty}")
    assert status == 1 and out.startswith("refuted: the probabilities sum to")
    assert re.search(r"--tolerance (\S+)", out)[1] == shown
    status, out, _ = certify(f"0.2 0.2 0.2 {empty}", "--tolerance", shown)
    assert status == 0 and out.startswith("within tolerance: ")


@pytest.mark.parametrize(
    ("options", "expected", "reason"),
    [
        ([], 1, "refuted"),
        (["--repair"], 1, "beyond --tolerance"),
        (["--tolerance", "1e-6"], 0, "add --repair"),
    ],
)
def test_without_a_certificate_the_output_file_is_left_alone(certify, options, expected, reason):
    Path("cert.json").write_text("earlier")
    status, _, err = certify(NEAR, "-o", "cert.json", *options)
    assert status == expected and "no certificate was written to cert.json" in err and reason in err
    assert Path("cert.json").read_text() == "earlier"


def test_repair_as_json(certify):
    status, out, err = certify(NEAR, "--tolerance", "1e-6", "--repair", "-o", "cert.json", "--json")
    report = json.loads(out)
    assert (status, err, report["status"], report["certificate"]) == (0, "", "within tolerance", "cert.json")
    assert F(report["mass_error"]) == F(report["needed_tolerance"]) == F("1.231e-9")
    assert F(report["repair_distance"]) == F("1.231e-9") / 2
    assert refimpl.read_certificate("cert.json").lottery[frozenset()] == F(2, 5)


def test_an_impossible_repair_is_said_and_writes_nothing(certify):
    options = ["--tolerance", "1e-6", "--repair", "-o", "cert.json"]
    status, out, _ = certify("1/3 1/3 1/3", *options, alpha="1.199999999")
    assert status == 1 and "no repair exists" in out and not Path("cert.json").exists()


def test_a_refutation_as_json(certify, capsys):
    Path("bad.json").write_text('{"lottery": [{"probability": 1, "chosen": ["b", "a"]}]}')
    assert run(["certify", "triangle.json", "bad.json", "--alpha", "1", "--epsilon", "0", "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert (report["status"], report["infeasible"]) == ("refuted", [["a", "b"]])
    assert report["needed_tolerance"] is report["certificate"] is None and '"ab"' in report["witness"]


def test_a_certificate_serves_as_a_lottery_but_its_payments_are_not_judged(certify, capsys):
    ours = refimpl.solve(triangle(), "1/4", payments=True)
    refimpl.write_certificate(ours, "ours.json")
    arguments = ["certify", "triangle.json", "ours.json", "--alpha", str(ours.alpha), "--epsilon"]
    assert run([*arguments, "1/4", "-o", "cert.json"]) == 0
    assert "refimpl audit CERT --claimed FILE" in capsys.readouterr().err
    assert refimpl.read_certificate("cert.json").payments is None
    assert run([*arguments, "1/5"]) == 1


@pytest.mark.parametrize(
    "options", [["-o", "lottery.csv"], ["-o", "missing/cert.json"], ["--tolerance", "1e9"]]
)
def test_unusable_options(certify, options):
    status, out, err = certify(RIGHT, *options)
    assert (status, out) == (2, "") and err.startswith("error: ")
    assert Path("lottery.csv").read_text().startswith("probability")


@pytest.fixture
def files(tmp_path, monkeypatch, capsys):
    """Write a matrix with its lottery and its draws. Return a function that runs a command line."""
    monkeypatch.chdir(tmp_path)
    Path("matrix.csv").write_text(f"{1 / 3},{2 / 3}\n{2 / 3},{1 / 3}\n")
    Path("lottery.json").write_text(json.dumps([[1 / 3, [[1, 0], [0, 1]]], [2 / 3, [[0, 1], [1, 0]]]]))
    Path("draws.csv").write_text("chosen,count\n1:1 2:2,340\n1:2 2:1,660\n")
    Path("even.json").write_text('{"point": [[0.5, 0.5], [0.5, 0.5]]}')
    refimpl.write_instance(refimpl.read_point("matrix.csv").implied_instance(), "instance.json")
    return lambda line: (run(["certify", *line.split()]), *capsys.readouterr())


@pytest.mark.parametrize(
    "claim", ["matrix.csv", "instance.json --point matrix.csv", "instance.json --any-point"]
)
def test_a_matrix_is_certified_and_repaired(files, claim):
    status, out, err = files(f"{claim} lottery.json --tolerance 1e-9 --repair -o cert.json")
    assert (status, err) == (0, "") and "optimum" not in out
    assert ("was moved by at most 6.67e-17" in out) == ("--any-point" not in claim)
    assert run(["check", "cert.json", "--instance", "instance.json"]) == 0
    assert (
        "exact: the mean is a point of the polytope; optimality"
        in files("matrix.csv cert.json --any-point")[1]
    )


def test_draws_are_consistent_or_refuted_and_never_verified(files):
    status, out, _ = files("matrix.csv draws.csv --draws")
    assert status == 0 and out.startswith("consistent: ") and "verified" not in out
    assert "a bias of up to 0.081" in out
    status, out, _ = files("instance.json draws.csv --draws --point even.json --level 0.01 --json")
    report = json.loads(out)
    assert (status, report["status"], report["level"], report["draws"]) == (1, "refuted", "1/100", 1000)
    assert len(report["biased"]) == 4 and report["counts"]["1:1"] == 340


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("instance.json lottery.json", "--point or --any-point"),
        ("instance.json draws.csv --draws", "--point"),
        ("matrix.csv draws.csv", "--draws"),
        ("matrix.csv draws.csv --draws -o cert.json", "gives no certificate"),
        ("matrix.csv draws.csv --draws --repair", "--repair is for a lottery"),
        ("matrix.csv lottery.json --level 0.1", "needs that flag"),
        ("matrix.csv lottery.json --point even.json -o even.json", "named twice"),
    ],
)
def test_flags_that_are_missing_or_do_not_go_together(files, line, words):
    status, out, err = files(line)
    assert (status, out) == (2, "") and words in err


def test_the_inner_range(certify, capsys):
    assert run(["solve", "triangle.json", "--range", "inner", "-o", "ours.json"]) == 0
    assert run(["certify", "triangle.json", "ours.json", "--range", "inner", "-o", "cert.json"]) == 0
    assert "exact: the mean is an optimum of the inner range\n" in capsys.readouterr().out
    assert refimpl.read_certificate("cert.json").range == refimpl.read_certificate("ours.json").range


def test_the_decimal_mark_settles_counts(files):
    Path("draws.csv").write_text("chosen;count\n1:1 2:2;1.000\n1:2 2:1;2.000\n")
    assert "--decimal-mark" in files("matrix.csv draws.csv --draws")[2]
    assert json.loads(files("matrix.csv draws.csv --draws --decimal-mark comma --json")[1])["draws"] == 3000
