"""Whatever is written can be read back and checked."""

import json
from fractions import Fraction

import pytest

import refimpl
from refimpl import Agent, Constraint, Instance, LimitError
from refimpl.checker import exact, reading
from refimpl.cli import run
from refimpl.formats.native import certificate as writer


def one_of(values, capacity=1):
    row = Constraint("row", dict.fromkeys(values, 1), capacity)
    return Instance(values, [row], [Agent(name, {name: value}) for name, value in values.items()])


def test_the_limits_are_those_of_the_checker():
    ours = writer.MAX_BYTES, writer.MAX_BITS, writer.MAX_TOTAL_BITS
    assert ours == (reading.MAX_CERTIFICATE_BYTES, exact.MAX_COMMON_BITS, exact.MAX_TOTAL_BITS)


def test_solve_writes_no_certificate_whose_common_denominator_is_past_the_limit(tmp_path, capsys):
    tiny = {f"v{k}": Fraction(1, 2**140_000 + k) for k in (1, 2, 3)}
    refimpl.write_instance(one_of({"a": 1, **tiny}), path := tmp_path / "instance.json")
    assert run(["solve", str(path), "-o", str(tmp_path / "cert.json")]) == 3
    assert "could not be checked" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("limit", range(0, 130, 5))
@pytest.mark.parametrize("names", [("MAX_BITS", "MAX_COMMON_BITS"), ("MAX_TOTAL_BITS", "MAX_TOTAL_BITS")])
def test_a_certificate_is_written_exactly_if_it_can_be_checked(tmp_path, monkeypatch, names, limit):
    certificate = refimpl.solve(one_of({"a": "1/7", "b": "1/11", "c": "1/13"}, "18/17"), payments=True)
    monkeypatch.setattr(writer, names[0], limit)
    monkeypatch.setattr(exact, names[1], limit)
    try:
        refimpl.check(certificate)
    except LimitError:
        with pytest.raises(LimitError):
            refimpl.write_certificate(certificate, tmp_path / "cert.json")
    else:
        refimpl.write_certificate(certificate, tmp_path / "cert.json")


def test_no_certificate_is_written_past_the_limit_on_size(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "MAX_BYTES", 100)
    with pytest.raises(LimitError, match="100 bytes"):
        refimpl.write_certificate(refimpl.solve(one_of({"a": 1})), tmp_path / "cert.json")


def test_no_instance_is_written_with_a_number_that_cannot_be_read_back(tmp_path):
    with pytest.raises(LimitError, match="more digits"):
        refimpl.write_instance(one_of({"a": 1}, "9" * 95_000 + "e9000"), tmp_path / "instance.json")


@pytest.mark.parametrize("given, kept", [(5, {}), (None, {}), ([1], {}), ({"time": 0.5}, {"time": "1/2"})])
def test_a_certificate_with_another_programs_run_can_be_written_again(tmp_path, given, kept):
    path = tmp_path / "cert.json"
    path.write_text(json.dumps(writer.to_document(refimpl.solve(one_of({"a": 1}))) | {"run": given}))
    refimpl.write_certificate(refimpl.read_certificate(path), path)
    assert refimpl.read_certificate(path).run == kept
