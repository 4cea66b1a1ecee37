"""Every kind of sheet serves as a workbook, through the commands that read it."""

import json

import pytest

from refimpl.cli import run
from tests.formats.test_model import model
from tests.formats.test_workbook import book

SHEETS = {
    "Bids": [["bidder", "price", "items"], ["Ann", 100, "A"], ["Bob", 70.125, "A"], ["Total", 170.125]],
    "Point": [["name", "chance"], ["a", 0.125], ["b", 0.875], ["Total", 1]],
    "Matrix": [[None, "x", "y", "Total"], ["p", 0.25, 0.75, 1], ["q", 0.75, 0.25, 1], ["Total", 1, 1, 2]],
    "Pool": [["id", "age"], [1, "young"], [2, "old"], [3, "old"], ["Total", 3]],
    "Quotas": [
        ["feature", "value", "min", "max"],
        ["age", "young", 1, 1],
        ["age", "old", 1, 2],
        ["Total", None, 2, 3],
    ],
    "Lottery": [["probability", "chosen"], [0.125, "a"], [0.875, "b"], [1, "Total"]],
    "Payments": [["agent", "payment"], ["Ann", 70.125], ["Bob", 0], ["Total", 70.125]],
}


@pytest.fixture(autouse=True)
def workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "all.xlsx").write_bytes(book(**SHEETS))
    for title, rows in SHEETS.items():
        lines = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
        (tmp_path / f"{title}.csv").write_text("\n".join(lines))


@pytest.mark.parametrize(
    "command",
    [
        "convert {Bids}",
        "decompose {Point}",
        "decompose {Matrix}",
        "convert {Pool} --quotas {Quotas} --size 2",
        "certify {Point} {Lottery}",
        "audit bids.json --claimed {Payments}",
    ],
)
def test_a_sheet_of_a_workbook_gives_what_its_csv_gives(command, capsys):
    assert run(["solve", "Bids.csv", "--payments", "--method", "lossless", "-o", "bids.json"]) == 0
    results = []
    for pattern in ("all.xlsx#{}", "{}.csv"):
        capsys.readouterr()
        files = {title: pattern.format(title) for title in SHEETS}
        assert run([*command.format(**files).split(), "--json"]) == 0
        output, notices = capsys.readouterr()
        assert notices.count("the total on line") == command.count("{")
        results.append({key: value for key, value in json.loads(output).items() if "seconds" not in key})
    assert results[0] == results[1]


@pytest.mark.parametrize("rows", ["c: x + y + z = 1", "c: x + y + z <= 1"])
def test_a_model_is_read_alike_by_all_that_take_its_point(rows, tmp_path):
    (tmp_path / "m.lp").write_text(model(rows, objective="Maximize\n x - y"))
    (tmp_path / "p.json").write_text('{"point": {"x": "1/4", "y": "3/4", "z": 0}}')
    assert run(["decompose", "p.json", "--instance", "m.lp", "-o", "c.json"]) == 0
    assert run(["certify", "m.lp", "c.json", "--point", "p.json"]) == 0
    for command in (["check"], ["audit"], ["draw", "--seed", "1"]):
        assert run([*command, "c.json", "--instance", "m.lp"]) == 0
