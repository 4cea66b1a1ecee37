"""A file of chances as --instance vouches for the chances too, and not only for their sums."""

import pytest

from refimpl.cli import run


@pytest.mark.parametrize("command", [["check"], ["audit"], ["draw", "--digest"]])
@pytest.mark.parametrize("other", ["0.9,0.1\n0.1,0.9\n", "0.501,0.499\n0.499,0.501\n"])
def test_other_chances_with_the_same_sums_are_refuted(command, other, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "halves.csv").write_text("0.5,0.5\n0.5,0.5\n")
    (tmp_path / "other.csv").write_text(other)
    assert run(["decompose", "halves.csv", "-o", "cert.json"]) == 0
    assert run([*command, "cert.json", "--instance", "halves.csv"]) == 0
    assert run([*command, "cert.json", "--instance", "other.csv"]) == 1
    assert "about other chances" in capsys.readouterr().out
