import re
from pathlib import Path

import pytest

from proofs_checks import statements
from proofs_checks.__main__ import main, report
from proofs_checks.engine import symbols
from proofs_checks.engine.claims import Claim, Obligation


def test_every_obligation_is_proved(capsys):
    assert main([]) == 0
    header, *rows, _, summary = capsys.readouterr().out.splitlines()
    assert header.split() == ["statement", "obligation", "method", "result"]
    assert len(rows) == len(statements.all_obligations())
    assert all(re.search(r"  (Z3|SymPy)(, induction)? +proved$", row) for row in rows)
    assert summary.startswith(f"{len(rows)} obligations proved")
    assert {"Lemma 1", "Lemma 2", "Theorem 1", "Theorem 2", "Theorem 3"} < {
        row.split("  ")[0] for row in rows
    }


def test_no_module_of_obligations_is_left_out():
    folder = Path(statements.__file__).parent
    found = [path.stem for path in folder.glob("*.py") if "@obligation" in path.read_text(encoding="utf-8")]
    assert set(found) == {o.run.__module__.rpartition(".")[2] for o in statements.all_obligations()}


def test_one_false_obligation_fails_the_run(capsys):
    false = Obligation("Example", "squares are positive", lambda x: Claim(x**2 > 0, twin=False))
    assert report([false, *statements.all_obligations()[-1:]]) == 1
    out = capsys.readouterr().out
    assert "false: the claim fails at x = 0" in out
    assert "FAILED: 1 of 2" in out


def test_an_undecided_obligation_fails_the_run(monkeypatch, capsys):
    monkeypatch.setattr(symbols, "EFFORT", 1)
    assert main(["theorem 1"]) == 1
    assert "unknown" in capsys.readouterr().out


def test_an_unknown_statement_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["Theorem 4"])
    assert "Theorem 3" in capsys.readouterr().err
