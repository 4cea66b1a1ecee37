"""The example and the Python snippet of docs/certificates.md work as printed."""

import re
from pathlib import Path

from refimpl import checker
from tests.checker import naive

PAGE = Path(__file__).parents[2] / "docs" / "certificates.md"


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("cert.json").write_text(block("json"))
    assert naive.verdict(checker.load("cert.json")) == 0
    exec(block("py"), {})
    assert capsys.readouterr().out.startswith("7/5\nThat the instance")
