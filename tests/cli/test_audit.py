import json
import sys

import pytest

import refimpl
from refimpl.cli import run
from tests.auditing.cases import ROOT, election, saved, triangle, unpriced_triangle


def solved(folder, instance):
    refimpl.write_certificate(refimpl.solve(instance, payments=True), folder / "cert.json")
    return str(folder / "cert.json")


def test_all_outputs_at_once(tmp_path, capsys):
    path, page, sheet = saved(tmp_path, triangle()), tmp_path / "page.html", tmp_path / "agents.csv"
    assert run(["audit", path, "--html", str(page), "--csv", str(sheet), "--json"]) == 0
    report, audit = json.loads(capsys.readouterr().out), refimpl.audit(path)
    assert (report["status"], report["digest"]) == ("audited", refimpl.digest(path))
    assert report["agents"]["B"]["expected_payment"] == report["chances"]["b"] == "1/5"
    assert report["properties"]["welfare"] == vars(audit.properties["welfare"])
    assert (page.read_text("utf-8"), sheet.read_text("utf-8")) == (audit.to_html(), audit.to_csv())


def test_a_budget_on_the_terminal(tmp_path, capsys, monkeypatch):
    path = solved(tmp_path, refimpl.read_instance(ROOT / "examples" / "budget.pb"))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    assert run(["audit", path]) == 0
    out = capsys.readouterr().out
    assert all(text in out for text in ["Longer library hours", "By age", "By district", "risk-neutral"])
    assert max(len(line) for line in out.splitlines() if "\x1b" not in line) <= 80
    assert run(["audit", path, "--min-group", "31"]) == 0
    assert 'No results by "district"' in capsys.readouterr().out


def test_names_cannot_steer_the_terminal(tmp_path, capsys):
    path = solved(tmp_path, refimpl.auction([("\x1b[2JA", 1, ["x"]), ("B\nwelfare: fails", 1, ["x"])]))
    assert run(["audit", path]) == 0
    out = capsys.readouterr().out
    assert "\\x1b[2JA" in out and "\x1b" not in out and "\nwelfare: fails" not in out


@pytest.mark.parametrize(
    ("prices", "required", "exit_status", "status"),
    [
        ((5, 5), [], 0, "audited"),
        ((5, 5), ["Envy-Free", "welfare"], 0, "audited"),
        ((5, 5), ["welfare", "equal-treatment"], 1, "refuted"),
        ((5, 4), ["equal-treatment"], 2, "error"),
    ],
)
def test_require(tmp_path, capsys, prices, required, exit_status, status):
    path = solved(tmp_path, refimpl.auction([("A", prices[0], ["x"]), ("B", prices[1], ["x"])]))
    command = [
        "audit",
        path,
        "--html",
        str(tmp_path / "page.html"),
        *(f"--require={name}" for name in required),
    ]
    assert run(command) == exit_status
    assert (f"{status}: equal-treatment" in "".join(capsys.readouterr())) == bool(exit_status)
    assert (tmp_path / "page.html").exists()
    assert run([*command, "--json"]) == exit_status
    report = json.loads(capsys.readouterr().out)
    assert report["status"] == status and len(report["properties"]) == 7


def test_another_programs_lottery_and_payments(tmp_path, capsys):
    instance, cert = saved(tmp_path, triangle()["instance"], "instance.json"), str(tmp_path / "cert.json")
    theirs = {"lottery": triangle()["lottery"], "payments": {"B": 0.2000000001, "C": 0.2}}
    lottery = saved(tmp_path, theirs, "theirs.json")
    assert run(["certify", instance, lottery, "--alpha", "2", "--epsilon", "1/4", "-o", cert]) == 0
    assert run(["audit", cert, "--require", "vcg-prices"]) == 2
    assert run(["audit", cert, "--claimed", lottery, "--tolerance", "1e-9", "--require", "vcg-prices"]) == 0
    capsys.readouterr()
    assert run(["audit", cert, "--claimed", lottery]) == 1
    assert 'refuted: vcg-prices fails. The expected payment of "B"' in capsys.readouterr().out


def test_a_false_certificate_leaves_the_old_page(tmp_path, capsys):
    page = tmp_path / "page.html"
    page.write_text("old")
    assert run(["audit", saved(tmp_path, triangle() | {"alpha": "3"}), "--html", str(page)]) == 1
    assert "holds" not in capsys.readouterr().out
    assert page.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    "options",
    [
        ["--html", "cert.json"],
        ["--html", "out", "--csv", "out"],
        ["--claimed", "claims.csv", "--csv", "claims.csv"],
        ["--html", "no/folder"],
        ["--claimed", "missing.csv"],
        ["--claimed", ""],
        ["--tolerance", "1e-9"],
        ["--claimed", "claims.csv", "--tolerance", "small"],
        ["--require", "beauty"],
        ["--min-group", "1"],
    ],
    ids=" ".join,
)
def test_unusable_options_touch_no_file(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, unpriced_triangle())
    saved(tmp_path, "agent,payment\nB,0.2\n", "claims.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run(["audit", "cert.json", *options]) == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "command", [["audit"], ["draw", "--digest"], ["draw", "--seed=a"], ["draw", "--seed=a", "--json"]]
)
def test_the_instance_is_compared_or_the_caveat_is_given(tmp_path, capsys, command):
    path, instance = saved(tmp_path, triangle()), triangle()["instance"]
    assert run([*command, path]) == 0
    assert "may be about other bids" in "".join(capsys.readouterr())
    assert run([*command, path, "--instance", saved(tmp_path, instance, "mine.json")]) == 0
    assert "may be about other bids" not in "".join(capsys.readouterr())
    instance["agents"][0]["values"]["a"] = "4"
    assert run([*command, path, "--instance", saved(tmp_path, instance, "other.json")]) == 1
    assert "another instance" in capsys.readouterr().out
    assert run([*command, path, "--format", "lp"]) == 2


@pytest.mark.parametrize(("floor", "exit_status"), [("0", 0), ("20%", 0), ("0.2000001", 1), ("20", 2)])
def test_the_floor_is_a_gate(tmp_path, floor, exit_status):
    assert run(["audit", saved(tmp_path, triangle()), "--floor", floor]) == exit_status


def test_the_terminal_opens_with_the_bad_news(tmp_path, capsys):
    assert run(["audit", solved(tmp_path, election(["p", "p", "q", "q", "r"]))]) == 0
    out = capsys.readouterr().out
    order = [
        "49.5% of the best possible value",
        "of the time, nothing is funded",
        "1 of 5 voters has no chance",
        "Of 1 test that could fail, 1 failed and none passed",
        "fair-share: fails",
        "welfare: holds (a checked fact)",
    ]
    assert sorted(order, key=out.index) == order


def test_the_decimal_mark_settles_claimed_payments(tmp_path, capsys):
    command = ["audit", saved(tmp_path, triangle()), "--json"]
    command += ["--claimed", saved(tmp_path, "agent;payment\nB;1,200\n", "claims.csv")]
    assert run(command) == 2 and "--decimal-mark" in "".join(capsys.readouterr())
    assert run([*command, "--decimal-mark", "comma"]) == 1
    assert json.loads(capsys.readouterr().out)["agents"]["B"]["expected_payment"] == "6/5"
