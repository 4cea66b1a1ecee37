"""Long numbers work up to each documented limit, and one step past it the answer is TooLarge."""

import gzip
import json
import sys
from fractions import Fraction

import pytest

from refimpl import checker
from refimpl.checker import exact, reading
from refimpl.model import numbers
from tests.checker.building import certificate, empty, instance, status, triangle
from tests.checker.corrupting import changed


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "file").write_text(text)
        return tmp_path / "file"

    return file


@pytest.fixture
def strictest_interpreter():
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    yield
    after = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(before)
    assert after == 640


def test_the_limits_are_the_documented_ones():
    assert (
        (exact.MAX_DIGITS, exact.MAX_EXPONENT) == (numbers.MAX_DIGITS, numbers.MAX_EXPONENT) == (10**5, 10**4)
    )
    assert (exact.MAX_COMMON_BITS, exact.MAX_TOTAL_BITS) == (400_000, 2**31)
    assert (reading.MAX_CERTIFICATE_BYTES, reading.MAX_INSTANCE_BYTES) == (1024**3, 256 * 1024**2)


def test_a_certificate_with_numbers_of_5000_digits(file, strictest_interpreter):
    digits = "12345" * 1000 + "7"
    number = (10**5000 - 1) // 99999 * 123450 + 7
    document = certificate(instance("a", {}, {"A": {"a": 1}}), "1", "0")
    document["relaxation"] |= {"value": digits, "bound_duals": {"a": digits}}
    text = json.dumps(document).replace('"values": {"a": "1"}', f'"values": {{"a": {digits}}}')
    document = checker.load(file(text))
    report = checker.verify(document)
    assert report.value == number
    assert repr(report) == "<Report: value about 1.23451235e+5000, expected welfare about 1.23451235e+5000>"
    with pytest.raises(checker.Refuted, match=r"is about 1.23451235e\+5000, not about .* \(off by 1\)"):
        checker.verify(changed(document, ("relaxation", "value"), digits[:-1] + "6"))
    with pytest.raises(checker.Malformed, match=r"but is about 1.23451235e\+5000"):
        checker.verify(document | {"version": number})
    assert status(document | {"alpha": number}) == status(document | {"format": number}) == 2


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        (10**20 - 1, "9" * 20),
        (-(10**20), "about -1.00000000e+20"),
        (Fraction(2, 3 * 10**20), "about 6.66666667e-21"),
    ],
)
def test_numbers_in_messages(number, shown):
    assert exact.show(number) == shown


@pytest.mark.parametrize(
    ("last", "first_past"),
    [
        ("1e10000", "1e10001"),
        ("1e-010000", "1e-999999999"),
        ("0" * 100_000, "0" * 100_001),
        ("1/" + "0" * 99_999 + "1", "1/" + "1" * 100_001),
        ("0." + "0" * 99_999, "0." + "0" * 100_000),
    ],
    ids=["exponent", "negative exponent", "numerator", "denominator", "decimal"],
)
def test_digits_and_exponents(last, first_past):
    for capacity, expected in (last, 0), (first_past, 3):
        row = {"name": "r", "weights": {}, "capacity": capacity}
        assert status(changed(empty(), ("instance", "constraints"), [row])) == expected


@pytest.mark.parametrize("number", ["1e999999999", "1" * 100_001, "1e" + "9" * 5000], ids=len)
def test_json_numbers_past_a_limit(file, number):
    with pytest.raises(checker.TooLarge, match=r"^line 2: the number .{13,29} has .* the limit of 100?,000$"):
        checker.load(file(f"[1,\n{number},\n1]"))


def test_nesting(file):
    assert checker.load(file('{"a":[' * 16 + r'"[[", "\"[[\\", "{{", ""' + "]}" * 16))
    assert len(checker.load(file("[" + "[],{}," * 50 + "0]"))) == 101
    assert checker.load(file("7")) == 7
    for text in "[" * 33 + "]" * 33, "[[]," * 32, r'["]]\\", "\"]]",' + '{"}":' * 32, "[" * 100_000:
        with pytest.raises(checker.TooLarge, match="nested deeper than the limit of 32"):
            checker.load(file(text))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size(tmp_path, pack):
    path, size = tmp_path / "file", 3 * 2**20
    path.write_bytes(pack(b"7".ljust(size)))
    assert reading.read_json(path, size) == 7
    with pytest.raises(checker.TooLarge, match="more than the limit of 3,145,727 bytes"):
        reading.read_json(path, size - 1)


def test_a_file_past_the_limit_is_not_read(tmp_path, monkeypatch):
    with open(tmp_path / "sparse", "wb") as sparse:
        sparse.truncate(2**30 + 1)
    monkeypatch.delattr(reading, "_chunks")
    with pytest.raises(checker.TooLarge):
        checker.load(tmp_path / "sparse")


def test_a_common_denominator_that_explodes():
    entries = [{"probability": f"1/{10**60 + k}", "chosen": []} for k in range(20_000)]
    with pytest.raises(checker.TooLarge, match=r'^"lottery": 20,000 numbers over their common denominator'):
        checker.verify(triangle() | {"lottery": entries})


def test_the_limits_on_a_common_denominator_are_sharp():
    assert exact.common_denominator([2**399_999], 1) == 2**399_999
    with pytest.raises(checker.TooLarge, match="limit of 400,000 bits"):
        exact.common_denominator([2**399_999, 3], 1)
    assert exact.common_denominator([10, 4, 25, 4, 8], 2**28) == 200
    with pytest.raises(checker.TooLarge, match="limit of 2,147,483,648 bits"):
        exact.common_denominator([200], 2**28 + 1)
