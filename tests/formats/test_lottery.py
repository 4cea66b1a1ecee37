import gzip
import json
import warnings
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InputError, LimitError, Lottery, Notice, RefimplError
from refimpl.formats.lotteries.lottery import entries_of, from_document

NAMES = ("c", "a", "b")  # not sorted, since vectors follow this order
DIGITS = ("0", "1")
EXPECTED = [({"a", "c"}, F(1, 10)), ({"b"}, F(1, 4)), (set(), F(13, 20))]
CSV = "probability,chosen\n0.1,a c\n0.25,b\n0.65,\n"
JSON = """{"lottery": [
 {"probability": 0.1, "chosen": ["a", "c"]},
 {"probability": "1/4", "chosen": ["b"]},
 {"probability": 65e-2, "chosen": []}]}"""


def plain(lottery, variables=NAMES):
    return [(entry.chosen, entry.probability) for entry in entries_of(lottery, variables)]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("lottery") / "input"

    def read(content, variables=NAMES):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return plain(path, variables)

    return read


def document(*outcomes):
    return json.dumps({"lottery": [{"probability": 0, "chosen": chosen} for chosen in outcomes]})


def table(*cells, title="chosen"):
    return f"probability\t{title}\n" + "".join(f"0\t{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    "content",
    [
        JSON,
        JSON.encode("utf-16"),
        gzip.compress(JSON.encode()),
        JSON[len('{"lottery": ') : -1],
        JSON.replace('["a", "c"]', "[1, 1, 0]").replace('["b"]', "[0.0, 0.0, 1.0]"),
        JSON.replace("[]", "[false, false, false]"),
        CSV,
        CSV.replace("\n", "\r\n").encode("utf-8-sig"),
        "[run 7]\n\nChosen ; Probability (%)\nc a;10 %\n\nb;25%\n-;65%\n",
        "probability;chosen\n0,1;a, c\n0,25;b\n0,65\n",
        """,prob,winners\n0,1e-1,"['a', 'c']"\n1,1/4,['b']\n2,.65,[]\n""",
        """probability,chosen\n0.1,"frozenset({'a', 'c'})"\n0.25,frozenset({'b'})\n0.65,frozenset()\n""",
        "probability,chosen\n0.1,1 1 0\n0.25,[0. 0. 1.]\n0.65,000\n",
        'probability,vector\n0.1,"(True, True, False)"\n0.25,001\n0.65,\n',
    ],
)
def test_every_spelling_gives_the_same_lottery(read, content):
    assert read(content) == EXPECTED


@pytest.mark.parametrize(
    "lottery",
    [
        Lottery(EXPECTED),
        {("a", "c"): 0.1, ("b",): "1/4", (): Decimal("0.65")},
        {(1, 1, 0): 0.1, (0, 0, 1): 0.25, (0, 0, 0): 0.65},
        json.loads(JSON),
        json.loads(JSON)["lottery"],
        list(zip(np.array([[1.0, 1, 0], [0, 0, 1], [0, 0, 0]]), np.array([0.1, 0.25, 0.65]), strict=True)),
        [(list(np.array([True, True, False])), 0.1), (np.array(["b"]), 0.25), (set(), 0.65)],
        entries_of(EXPECTED, NAMES),
    ],
)
def test_python_objects(lottery):
    assert plain(lottery) == EXPECTED


@pytest.mark.parametrize("form", ['[{"probability": %s, "chosen": []}]', "probability,chosen\n%s,\n"])
@pytest.mark.parametrize("text", ["0.10000000000000000000000001", "-1e-400", "1.000"])
def test_decimals_are_read_exactly(read, form, text):
    assert read(form % text) == [(set(), F(text))]


@pytest.mark.parametrize(
    ("content", "variables"),
    [
        (document([0, 1]), DIGITS),
        (document([1, 0], [0, 1], []), DIGITS),
        (document(["0"], [0, 1]), DIGITS),
        (document([0]), ["0"]),
        (table("0 1", ""), DIGITS),
        (table("101"), ["7", "101", "9"]),
        (table("a b"), ["a", "b", "a b"]),
    ],
)
def test_what_reads_two_ways_is_refused(read, content, variables):
    with pytest.raises(InputError, match="is ambiguous"):
        read(content, variables)


@pytest.mark.parametrize(
    ("content", "outcomes", "inferred"),
    [
        (document(["0", "1"]), ["01"], False),
        (document([False, True]), ["1"], False),
        (document([0], [1]), ["0", "1"], False),
        (document([0, 1], [0, 0]), ["1", ""], True),
        (document([0, 1], [0]), ["01", "0"], True),
        (table("0 1", title="Names"), ["01"], False),
        (table("0 1", title="vector"), ["1"], False),
        (table("0 1", "1 1"), ["1", "01"], True),
        (table("0 1", "1"), ["01", "1"], True),
    ],
)
def test_digits_are_read_as_stated_or_as_the_other_outcomes_show(read, content, outcomes, inferred):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        assert [chosen for chosen, _ in read(content, DIGITS)] == list(map(set, outcomes))
    assert ["could be names or a 0/1 vector" in str(n.message) for n in notices] == [True] * inferred


def test_a_set_of_numbers_holds_names():
    assert plain({frozenset([0, 1]): 1}, DIGITS) == [({"0", "1"}, 1)]


@pytest.mark.parametrize("cell", ["north lot, e\u0301", "'north lot' é", "é|north lot"])
def test_names_with_spaces_and_accents(read, cell):
    assert read(table(cell), ["north lot", "e\u0301"]) == [({"north lot", "e\u0301"}, 0)]


def test_accents_match_however_they_are_composed(read):
    assert read(document(["e\u0301"]), ["\u00e9"]) == [({"\u00e9"}, 0)]


def test_a_variable_may_have_the_name_of_nothing(read):
    assert read(table("none", "-"), ["none"]) == [({"none"}, 0), (set(), 0)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "the file is empty"),
        ("solved in 3 s\n" + JSON, 1, "not valid JSON"),
        ('// run 7\n{"panels": [], "probabilities": []}', 1, "not valid JSON"),
        (JSON[:-9], 4, "cut short"),
        (JSON.replace('["b"]', '["B"]'), 3, 'names "B", which is not a variable: the instance has "b"'),
        (JSON.replace('["b"]', '["b", "b"]'), 3, 'outcome 2 names "b" twice'),
        (JSON.replace('["b"]', '"b"'), 3, 'not the text "b"'),
        (JSON.replace('["b"]', "null"), 3, "with [] for none, not null"),
        (JSON.replace('["b"]', '["b", 1]'), 3, "only names, or only 0s and 1s"),
        (JSON.replace('["b"]', "[0, 1]"), 3, "length 2, but the instance has 3"),
        (JSON.replace('["b"]', "[0, 0, 0.99999999999999999999]"), 3, 'entry for "b" is not exactly 0 or 1'),
        (JSON.replace('["b"]', "[0, 0, 2]"), 3, 'entry for "b" is not exactly 0 or 1'),
        (JSON.replace('["b"]', "[2]"), 3, 'names "2", which is not a variable'),
        (JSON.replace('"1/4"', "true"), 3, "its probability must be a number"),
        (JSON.replace('"1/4"', "NaN"), 3, "NaN"),
        (JSON.replace('"probability": "1/4", ', ""), 3, 'outcome 2 has no "probability"'),
        ('{"lottery": [["a", "b", 1]]}', 1, "must be an object"),
        ('{"outcomes": []}', None, "must have the form"),
        ('{"variables": []}', None, "this is an instance"),
        (CSV.replace("0.25", ""), 3, "the probability is missing"),
        (CSV.replace("0.25", "nan"), 3, "the probability must be written like"),
        (CSV.replace("a c", "a,c"), 2, "more cells than the header"),
        (CSV.replace("a c", "a z"), 2, 'names "z"'),
        (CSV.replace("a c", "1 1 0"), 2, "cannot mix names and vectors"),
        (table("1 0 0", "0 1", "0 0 1"), 3, "length 2"),
        (table("a", title="vector"), 2, 'has "a" where a vector has 0 or 1'),
        ("probability,chosen,vector\n1,a,0 0 1\n", 1, "two columns"),
        ("probability,a,b,c\n1,0,0,0\n", 1, 'no column "chosen"'),
    ],
)
def test_faults_have_a_file_a_line_and_a_cause(read, content, line, cause):
    with pytest.raises(InputError) as caught:
        read(content)
    assert caught.value.file.endswith("input") and caught.value.line == line and cause in caught.value.cause


def test_a_code_page_is_to_be_mended_in_the_file(read):
    with pytest.raises(InputError, match=r"save it as UTF-8$"):
        read(table("жжжж").encode("cp1251"))
    with pytest.warns(Notice, match=r"save it as UTF-8$"):
        assert read(table("é").encode("cp1252"), ["é"]) == [({"é"}, 0)]


@pytest.mark.parametrize(
    "lottery", [None, 3, b"a", [1], ["ab"], {"a": 1}, [(["a"], float("inf"))], [(1, 2, 3)]]
)
def test_unusable_objects(lottery):
    with pytest.raises(InputError):
        plain(lottery)


def test_a_document_is_never_taken_for_a_path(tmp_path):
    (tmp_path / "lottery.csv").write_text(CSV)
    with pytest.raises(InputError, match="must have the form"):
        from_document(str(tmp_path / "lottery.csv"), NAMES)


def test_limits(read):
    with pytest.raises(LimitError, match="exponent"):
        read(CSV.replace("0.25", "1e-999999999"))
    with pytest.raises(LimitError, match="common denominator"):
        plain([([], F(1, 10**3000 + k)) for k in range(100)])


@given(st.sampled_from([CSV, JSON, table("1 0 1", "[0 0 1]")]), st.data())
def test_damaged_files_give_a_lottery_or_a_typed_error(read, text, data):
    start = data.draw(st.integers(0, len(text)))
    end = data.draw(st.integers(start, min(start + 5, len(text))))
    damaged = text[:start] + data.draw(st.text("01a.,;%\"'[]{}\n -e", max_size=3)) + text[end:]
    try:
        assert all(chosen <= set(NAMES) and type(p) is F for chosen, p in read(damaged))
    except RefimplError as error:
        assert error.exit_status in (2, 3) and error.file


PANELS, CHANCES = [["a", "c"], ["b"], []], [0.1, 0.25, 0.65]
CELLS = [f"{row}:{column}" for row in ("Ann Lee", "Bo") for column in "xyz"]


@pytest.mark.parametrize(
    "lottery",
    [
        [PANELS, CHANCES],
        [CHANCES, PANELS],
        {"panels": PANELS, "probabilities": CHANCES, "size": 2},
        {"weights": CHANCES, "committees": PANELS},
        list(zip(CHANCES, PANELS, strict=True)),
        {"lottery": list(zip(PANELS, CHANCES, strict=True))},
    ],
)
def test_pairs_and_parallel_lists_in_python_and_in_json(read, lottery):
    assert plain(lottery) == read(json.dumps(lottery)) == EXPECTED


def test_two_pairs_are_not_taken_for_parallel_lists():
    expected = [({"a"}, F(1, 4)), ({"b"}, F(3, 4))]
    assert (
        plain([(["a"], 0.25), (0.75, ["b"])]) == plain(([["a"], ["b"]], np.array([0.25, 0.75]))) == expected
    )


@pytest.mark.parametrize("dtype", [None, int, float, bool])
def test_a_matrix_or_each_row_s_column(dtype):
    def written(rows):
        return np.array(rows, dtype) if dtype else rows

    chosen = {"Ann Lee:z", "Bo:x"}
    assert (
        plain([(1, written([[0, 0, 1], [1, 0, 0]]))], CELLS) == plain([(1, [2, 0])], CELLS) == [(chosen, 1)]
    )
    by_columns = [CELLS[k] for k in (0, 3, 1, 4, 2, 5)]
    assert plain([(1, written([[0, 0, 1], [1, 0, 0]]))], by_columns) == [(chosen, 1)]
    with pytest.raises(InputError, match='names "Bo:z", which is not a variable'):
        plain([(1, written([[0, 0, 0], [0, 0, 1]]))], CELLS[:5])
    with pytest.raises(InputError, match="matrix of 3 by 2, but the instance is 2 by 3"):
        plain([(1, written([[0, 1], [0, 0], [1, 0]]))], CELLS)


@pytest.mark.parametrize(
    ("lottery", "cause"),
    [
        ([(1, np.array([[0, 0, 0.999], [1, 0, 0]]))], 'entry for "Ann Lee:z" is not exactly 0 or 1'),
        ([(1, [[0, 0, 1], [1, 0]])], "rows differ in length"),
        ([(1, np.zeros((2, 3, 1)))], "only 0s and 1s"),
        ([(1, [3, 1])], "from 0 to 2"),
        ({"panels": [[], []], "probabilities": [1]}, "2 outcomes and 1 probabilities"),
    ],
)
def test_faults_of_matrices_and_lists(lottery, cause):
    with pytest.raises(InputError, match=cause):
        plain(lottery, CELLS)
