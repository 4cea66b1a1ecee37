"""Points whose chances were rounded, or whose names count from 0, through the commands."""

import json
from pathlib import Path

import pytest

import refimpl
from refimpl.cli import run
from tests.judging.test_programs import output

SHIFTS = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda line: (run(line.split()), "".join(capsys.readouterr()))


def write_thirds(third):
    Path("m.csv").write_text(f"{third},{third},{third}\n" * 3)
    Path("l.json").write_text(json.dumps([[third, shift] for shift in SHIFTS]))


def test_a_point_a_hair_outside_the_integer_hull_is_moved(command):
    Path("k.lp").write_text("Maximize\n obj: a + b\nSubject To\n c: a + 2 b <= 2\nBinary\n a b\nEnd\n")
    Path("k.csv").write_text(f"name,chance\na,{7 / 12}\nb,{5 / 12}\n")
    Path("k.json").write_text(json.dumps([[["a"], 7 / 12], [["b"], 5 / 12]]))
    status, text = command("certify k.lp k.json --point k.csv --tolerance 1e-9 --repair -o c.json")
    assert status == 0 and "was moved by at most" in text
    assert sum(refimpl.read_certificate("c.json").point.values()) == 1


def test_a_sum_within_the_tolerance_is_whole(command):
    write_thirds(0.3333333)
    assert command("certify m.csv l.json --tolerance 1e-6 --repair -o c.json")[0] == 0
    assert set(map(len, refimpl.read_certificate("c.json").lottery)) == {3}
    assert command("check c.json --instance m.csv")[0] == 0
    Path("d.json").write_text(json.dumps([*SHIFTS * 50, []]))
    status, text = command("certify m.csv d.json --draws --tolerance 1e-6")
    assert status == 1 and "draw 151 breaks" in text
    assert '"row 1" misses 1 by 1e-7' in command("certify m.csv d.json --draws --tolerance 1e-8")[1]


def test_a_small_sum_is_not_taken_for_zero():
    assert refimpl.certify({"a": 0.001}, {("a",): 0.001, (): 0.999}, tolerance=0.01).status == "exact"


@pytest.mark.parametrize("name", ["check", "audit", "draw --digest"])
@pytest.mark.parametrize(("third", "snap", "status"), [(0.333, 0.005, 0), (0.3, 0.1, 1)])
def test_a_snapped_certificate_is_compared_with_its_file(command, name, third, snap, status):
    write_thirds(third)
    assert command(f"decompose m.csv --snap {snap} -o c.json")[0] == 0
    found, text = command(f"{name} c.json --instance m.csv")
    assert found == status and 'takes "row 1" as exactly 1' in text
    write_thirds(0.666)
    assert command(f"{name} c.json --instance m.csv")[0] == 1


def test_names_from_zero_get_a_remedy_that_works(command):
    data = output("openreview_8x10")
    matrix = data["fractional_assignment_matrix"]
    Path("m.json").write_text(json.dumps(matrix))
    Path("d.json").write_text(json.dumps(data["sample_counts"]))
    status, text = command("certify m.json d.json --draws")
    assert status == 2 and "label its rows and columns 0, 1" in text
    rows = [["", *range(10)], *([i, *row] for i, row in enumerate(matrix))]
    Path("m.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    assert command("certify m.csv d.json --draws")[0] == 0
