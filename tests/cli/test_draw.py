import json

import pytest

import refimpl
from refimpl.cli import run
from tests.auditing.cases import election, pool, realised, saved, triangle, unpriced_triangle


def seed_for(certificate, wanted):
    return next(str(k) for k in range(200) if wanted(refimpl.draw(certificate, k).chosen))


def test_digest_then_draw(tmp_path, capsys):
    path, seed = saved(tmp_path, triangle()), seed_for(triangle(), lambda chosen: "b" in chosen)
    assert run(["draw", path, "--digest"]) == 0
    digest = capsys.readouterr().out.strip()
    assert run(["draw", path, "--digest", "--expect", digest, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"status": "verified", "digest": refimpl.digest(path)}
    assert run(["draw", path, "--seed", seed, "--expect", digest]) == 0
    out = capsys.readouterr().out
    assert "as published" in out and '"B" gets value 2 and pays 1' in out
    assert run(["draw", path, "--seed", seed, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "status": "drawn",
        "digest": digest,
        "seed": seed,
        "ticket": "3",
        "tickets": "5",
        "chosen": ["b"],
        "probability": "1/5",
        "winners": {"B": "2"},
        "charges": {"B": "1"},
    }


@pytest.mark.parametrize(
    ("wanted", "text"), [(bool, "holds no payments"), (frozenset().__eq__, "nobody pays")]
)
def test_the_summary_says_what_is_missing(tmp_path, capsys, wanted, text):
    path = saved(tmp_path, unpriced_triangle())
    assert run(["draw", path, "--seed", seed_for(path, wanted)]) == 0
    out = capsys.readouterr().out
    assert text in out and "not compared with a published one" in out


def test_many_winners_are_cut_short_on_the_terminal_only(tmp_path, capsys):
    path = str(tmp_path / "cert.json")
    refimpl.write_certificate(refimpl.solve(election(["p"] * 50), payments=True), path)
    seed = seed_for(path, bool)
    assert run(["draw", path, "--seed", seed]) == 0
    assert "and 30 more" in capsys.readouterr().out
    assert run(["draw", path, "--seed", seed, "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["winners"]) == 50


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ([], 2),
        (["--seed", "a", "--digest"], 2),
        (["--seed", ""], 2),
        (["--seed", "a", "--expect", ""], 2),
        (["--seed", "a", "--expect", "0" * 64], 1),
        (["--digest", "--expect", "0" * 64], 1),
    ],
)
def test_nothing_is_drawn_on_a_fault(tmp_path, capsys, options, status):
    assert run(["draw", saved(tmp_path, triangle()), *options]) == status
    assert "Outcome" not in capsys.readouterr().out


@pytest.mark.parametrize("options", [["--digest"], ["--seed", "a"]])
def test_a_false_certificate_is_refuted(tmp_path, capsys, options):
    assert run(["draw", saved(tmp_path, triangle() | {"alpha": "3"}), *options]) == 1
    assert capsys.readouterr().out.startswith("refuted")


def test_a_panel_is_named_once_and_without_payments(tmp_path, capsys):
    refimpl.write_certificate(realised(pool(), {("a", "c"): 1}), tmp_path / "cert.json")
    assert run(["draw", str(tmp_path / "cert.json"), "--seed", "0"]) == 0
    out = capsys.readouterr().out
    assert out.count('"a"') == out.count('"c"') == 1 and "pay" not in out
