import gzip
import json
from collections import Counter
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from refimpl import InputError, LimitError, Notice, RefimplError
from refimpl.formats.lotteries import draws
from refimpl.formats.lotteries.lottery import entries_of

NAMES = ("c", "a", "b")
EXPECTED = {frozenset("ac"): 2, frozenset("b"): 1, frozenset(): 1}
CSV = "chosen,count\na c,2\nb,1\n,1\n"
JSON = '{"draws": [\n{"chosen": ["a", "c"], "count": 2},\n{"chosen": ["b"]},\n{"chosen": []}]}'


def tally(given, variables=NAMES):
    counts = Counter()
    for chosen, times, _ in draws.draws_of(given, variables):
        counts[chosen] += times
    return counts


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        (tmp_path / "input").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "input"

    return saved


@pytest.mark.parametrize(
    "content",
    [
        JSON,
        gzip.compress(JSON.encode("utf-16")),
        '[["a", "c"], ["b"], [], ["c", "a"]]',
        '[[2.0, ["a", "c"]], [["b"], "1"], []]',
        '{"a c": 2, "b": 1, "": 1}',
        '{"samples": [[1, 1, 0], [0, 0, 1], [0, 0, 0]], "counts": [2, 1, 1]}',
        CSV,
        "Run 7\n\nCount;Chosen\n2;a, c\n1;b\n1;-\n",
        "chosen\na c\nb\n-\nc a\n",
        "vector\ttimes\n110\t2\n001\t1\n000\t1\n",
    ],
)
def test_every_spelling_gives_the_same_draws(saved, content):
    assert tally(saved(content)) == EXPECTED


@pytest.mark.parametrize(
    "given",
    [
        EXPECTED,
        json.loads(JSON),
        list(EXPECTED.items()),
        Counter(EXPECTED).elements(),
        np.array([[1, 1, 0], [0, 0, 1], [0, 0, 0], [1, 1, 0]]),
        np.array([[1, 1, 0], [0, 0, 1], [0, 0, 0], [1, 1, 0]], bool),
    ],
)
def test_python_objects(given):
    assert tally(given) == EXPECTED


def test_positions_and_matrices():
    assert tally(np.array([[0, 2], [2, 0], [1, 2]]), "012") == {frozenset("02"): 2, frozenset("12"): 1}
    cells = ["1:1", "1:2", "2:1", "2:2"]
    assert tally([np.eye(2), [[1, 0], [0, 1]], [0, 1]], cells) == {frozenset(["1:1", "2:2"]): 3}


def test_a_buffer_that_the_sampler_reuses_is_read_as_it_was():
    def sampler(buffer):
        for buffer[0] in "abb":
            yield buffer

    assert tally(sampler([None])) == {frozenset("a"): 1, frozenset("b"): 2}


def test_the_first_batch_decides_between_names_and_vectors(monkeypatch):
    monkeypatch.setattr(draws, "_BATCH", 1)
    assert tally([[1, 1], [0, 1]], "01") == {frozenset("01"): 1, frozenset("1"): 1}
    assert tally([[], [1], [0, 1]], "01")[frozenset("01")] == 1
    with pytest.raises(InputError, match="draw 2 is a vector of length 1"):
        tally([[1, 1], [0]], "01")


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "the file is empty"),
        (JSON.replace('"b"', '"z"'), 3, 'draw 2 names "z"'),
        (JSON.replace('"b"', '"b", "b"'), 3, 'names "b" twice'),
        (JSON.replace(": 2", ": -2"), 2, "not a whole number from 0"),
        (JSON.replace(": 2", ": 0.2"), 2, "not a whole number from 0"),
        (JSON.replace(": 2", ": true"), 2, "its count must be a number"),
        (JSON.replace('"chosen": []', '"picked": []'), 4, 'has no "chosen"'),
        (JSON.replace("count", "probability"), None, "without --draws"),
        ('{"lottery": []}', None, "without --draws"),
        ('{"draws": 7}', None, "must have the form"),
        (CSV.replace("count", "probability"), None, "without --draws"),
        (CSV.replace("b,1", "a c,1\nz,1"), 4, 'draw 3 names "z"'),
        (CSV.replace("b,1", "b,often"), 3, "the count"),
    ],
)
def test_faults_have_a_file_a_line_and_a_cause(saved, content, line, cause):
    with pytest.raises(InputError) as caught:
        tally(saved(content))
    assert caught.value.file.endswith("input") and caught.value.line == line and cause in caught.value.cause


@pytest.mark.parametrize("content", [JSON, CSV])
def test_draws_in_place_of_a_lottery_name_the_flag(saved, content):
    with pytest.raises(InputError, match="judge them with --draws"):
        entries_of(saved(content), NAMES)


def test_a_count_that_one_row_lacks_is_one_with_a_notice(saved):
    with pytest.warns(Notice, match="as on line 3, was read as one draw"):
        assert tally(saved(CSV.replace("b,1", "b,"))) == EXPECTED


def test_the_limit_on_a_count():
    with pytest.raises(LimitError, match="count of draw 1"):
        tally({"a": 10**18 + 1})


CELLS = ["1:1", "1:2", "2:1", "2:2"]
DAMAGED = {
    JSON: NAMES,
    CSV: NAMES,
    '{"a c": 2, "b": 1}': NAMES,
    '{"panels": [["a"], ["b", "c"]], "probabilities": [0.5, 0.5]}': NAMES,
    "[[0.5, [[1, 0], [0, 1]]], [[1, 0], 0.5]]": CELLS,
}


@pytest.mark.filterwarnings("ignore::refimpl.Notice")
@pytest.mark.parametrize("text", DAMAGED)
def test_damaged_files_give_a_result_or_a_typed_error(saved, text):
    random, variables = Random(text), DAMAGED[text]
    pieces = ["", "[]", "{}", "null", "[[", "[0]", '"a"', "-1", "7", *'01a.,;"[]{}\n']
    for _ in range(300):
        start = random.randrange(len(text))
        path = saved(text[:start] + random.choice(pieces) + text[start + random.randrange(6) :])
        for read in (draws.draws_of, entries_of):
            try:
                assert all(y <= set(variables) and type(n) in (int, F) for y, n, _ in read(path, variables))
            except RefimplError as error:
                assert error.exit_status in (2, 3) and error.file
