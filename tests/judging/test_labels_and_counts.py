"""Labels and counts are read or refused, and never dropped."""

import pytest

from refimpl import InputError, Notice, certify, certify_draws

HALVES, UNEVEN = {"a": 0.5, "b": 0.5}, {"a": 0.75, "b": 0.25}
COUNTS = {"a": 90, "b": 10}


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def test_a_series_goes_by_its_labels(pd):
    a, b = pd.Series({"b": 0, "a": 1}), pd.Series({"b": 1, "a": 0})
    assert certify(UNEVEN, [(a, 0.75), (b, 0.25)]).status == "exact"
    assert not certify(UNEVEN, [(a, 0.25), (b, 0.75)])
    assert certify(UNEVEN, [(pd.Series(["a"]), 0.75), (pd.Series(["b"]), 0.25)])
    for unclear in (pd.Series([1, 0]), pd.Series({"a": 2}), pd.Series([1, 0], ["a", "a"]), [a, b]):
        with pytest.raises(InputError):
            certify(UNEVEN, [(unclear, 1)])


def test_a_dataframe_is_a_labelled_matrix(pd):
    point = pd.DataFrame([[0.7, 0.3], [0.3, 0.7]], ["A", "B"], ["x", "y"])
    straight = pd.DataFrame([[0, 1], [1, 0]], ["A", "B"], ["y", "x"])
    assert certify(point, [(0.7, straight), (0.3, (1 - straight).stack())]).status == "exact"
    assert not certify(point, [(0.3, straight), (0.7, 1 - straight)])
    with pytest.raises(InputError, match="not a variable"):
        certify(point, [(1, straight.T)])


def test_a_whole_lottery_in_pandas(pd):
    chances = pd.Series({"second": 0.25, "first": 0.75})
    assert certify(UNEVEN, (pd.Series({"first": ["a"], "second": ["b"]}), chances))
    assert certify(UNEVEN, (pd.DataFrame({"b": [0, 1], "a": [1, 0]}, ["first", "second"]), chances))
    assert certify(UNEVEN, pd.DataFrame({"probability": [0.75, 0.25], "chosen": [["a"], ["b"]]}))
    assert certify(UNEVEN, pd.Series({("b",): 0.25, ("a",): 0.75}))
    with pytest.raises(InputError, match="same labels"):
        certify(UNEVEN, (pd.Series([["a"], ["b"]]), chances))


def test_draws_in_pandas(pd):
    names, bits = pd.Series(["a"] * 90 + ["b"] * 10), pd.DataFrame({"b": [0] * 90 + [1] * 10})
    bits["a"] = 1 - bits["b"]
    records = pd.DataFrame({"chosen": ["a", "b"], "count": [90, 10]})
    for draws in (names, names.value_counts(), bits, {"draws": bits}, records):
        assert certify_draws(HALVES, draws).counts == COUNTS
    for draws in (bits.value_counts(), bits.assign(count=1)):
        with pytest.raises(InputError):
            certify_draws(HALVES, draws)


def shapes(key, folder):
    sheet = folder / "draws.csv"
    sheet.write_text(f"chosen,{key}\na,90\nb,10\n")
    entries = [{"chosen": ["a"], key: 90, "seed": 1}, {"chosen": ["b"], key: 10, "seed": 2}]
    return sheet, {"draws": entries}, {"draws": [["a"], ["b"]], key: [90, 10]}


@pytest.mark.parametrize("key", ["count", "counts", "times", "n", "frequency", "Count"])
def test_counts_are_read_under_their_usual_titles(key, tmp_path):
    for draws in shapes(key, tmp_path):
        assert certify_draws(HALVES, draws).counts == COUNTS


@pytest.mark.parametrize("key", ["weight", "hits", "Anzahl"])
def test_other_numbers_beside_draws_are_refused(key, tmp_path):
    for draws in shapes(key, tmp_path):
        with pytest.raises(InputError, match=f'"{key}", which could weigh'):
            certify_draws(HALVES, draws)


def test_two_counts_are_refused():
    entry = {"chosen": ["a"], "count": 1}
    for draws in (
        [entry | {"n": 9}],
        {"draws": [entry], "counts": [9]},
        {"draws": [["a"]], "n": [1], "times": [9]},
    ):
        with pytest.raises(InputError):
            certify_draws(HALVES, draws)


def test_a_second_weight_in_a_lottery_gets_a_notice():
    entry = {"chosen": ["a"], "probability": 1}
    for lottery in ([entry | {"weights": 9}], {"lottery": [entry], "weights": [9]}):
        with pytest.warns(Notice, match='left out: "weights"'):
            assert certify({"a": 1}, lottery)
