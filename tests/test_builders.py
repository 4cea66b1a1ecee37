import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl.errors import InputError, LimitError
from refimpl.formats.instances.bidsheet import sheet as bidsheet
from refimpl.formats.text.source import Source
from refimpl.model.builders import assignment, auction, knapsack, packing
from refimpl.model.instance import Agent, Constraint, Instance, welfare


def test_knapsack():
    assert knapsack({"tent": 5, "stove": "1/2"}, {"stove": 1, "tent": Decimal("2.5")}, 3) == Instance(
        ["tent", "stove"],
        [Constraint("capacity", {"tent": "5/2", "stove": 1}, 3)],
        [Agent("tent", {"tent": 5}), Agent("stove", {"stove": "1/2"})],
    )


@pytest.mark.parametrize("kind", [float, np.float64, np.float32, np.float16, np.array])
def test_a_float_is_the_shortest_decimal_that_prints_as_it(kind):
    instance = knapsack(np.array([kind(0.1)]), [kind(0.2)], kind(0.3))
    assert instance == knapsack(["1/10"], ["1/5"], "3/10")


def test_large_numpy_integers_stay_exact():
    assert welfare(knapsack(np.array([2**64 - 1], dtype=np.uint64), [1], 1)) == {"0": 2**64 - 1}
    assert welfare(knapsack([0.1 + 0.2], [1], 1)) == {"0": Fraction("0.30000000000000004")}


@pytest.mark.parametrize(
    "weights",
    [
        [[1, 1, 0], [0, 1, 1]],
        np.array([[1, 1, 0], [0, 1, 1]], dtype=bool),
        np.array([[1, 1, 0], [0, 1, 1]], dtype=np.float32),
        [[True, np.True_, np.False_], (0, 1, 1)],
        [{0: 1, "1": 1}, {np.int64(1): 1, 2: 1}],
    ],
)
def test_packing_from_any_kind_of_matrix(weights):
    assert packing(iter([3, 0, 2]), weights, np.ones(2)) == Instance(
        ["0", "1", "2"],
        [Constraint("0", {"0": 1, "1": 1}, 1), Constraint("1", {"1": 1, "2": 1}, 1)],
        [Agent("0", {"0": 3}), Agent("1", {}), Agent("2", {"2": 2})],
    )


def test_the_rows_of_a_matrix_of_values_are_agents():
    instance = packing({"A": {"park": 2}, "B": {"park": 1, "pool": 4}}, {"cost": {"pool": 7}}, {"cost": 9})
    assert instance == Instance(
        ["park", "pool"],
        [Constraint("cost", {"pool": 7}, 9)],
        [Agent("A", {"park": 2}), Agent("B", {"park": 1, "pool": 4})],
    )


def test_assignment():
    assert assignment(np.array([[5, 0], [3, 4]]), [[2, 1], [1, 3]], [2, 3]) == Instance(
        ["0:0", "0:1", "1:0", "1:1"],
        [
            Constraint("agent 0", {"0:0": 2, "0:1": 1}, 2),
            Constraint("agent 1", {"1:0": 1, "1:1": 3}, 3),
            Constraint("job 0", {"0:0": 1, "1:0": 1}, 1),
            Constraint("job 1", {"0:1": 1, "1:1": 1}, 1),
        ],
        [Agent("0", {"0:0": 5}), Agent("1", {"1:0": 3, "1:1": 4})],
    )


def test_assignment_defaults_to_a_matching_on_the_given_pairs():
    assert assignment([[5, 1], [3, 4]]) == assignment([[5, 1], [3, 4]], np.ones((2, 2)), [1, 1])
    instance = assignment({"van 1": {"east run": 2}, "van 2": {"east run": 1, "west": 3}})
    assert instance.variables == ("van_1:east_run", "van_2:east_run", "van_2:west")


def test_an_auction_is_that_of_the_same_bid_sheet():
    bids = [("B", 2.5, {"seat": 2, "desk": 1}), ("A 1", 3, {"desk"}), ("B", "1/2", np.array(["seat"]))]
    sheet = "bidder,price,items\nB,2.5,2 x seat + desk\nA 1,3,desk\nB,1/2,seat\nsupply,,3 x seat + desk\n"
    built, read = auction(bids, {"seat": 3, "desk": 1}), bidsheet.read(Source("sheet", sheet))
    assert built.variables == read.variables == ("B:desk+2*seat", "A_1:desk", "B:seat")
    assert (built.constraints, built.agents) == (read.constraints, read.agents)
    assert built.constraints[-1] == Constraint("bidder B", {"B:desk+2*seat": 1, "B:seat": 1}, 1)


def test_nothing_to_choose_from():
    built = [auction([]), knapsack([], [], 1), assignment([]), packing([], [], [])]
    assert [instance.variables for instance in built] == [()] * 4


class Frame:
    columns = ("a",)


@pytest.mark.parametrize(
    ("builder", "arguments", "cause"),
    [
        (knapsack, ([1, 2], [1], 1), 'values has an entry "1", but weights has none'),
        (knapsack, ([1, np.nan], [1, 1], 1), "values[1] must be written like"),
        (knapsack, ([1], [1], float("inf")), "capacity must be written like"),
        (knapsack, ({"a": 1}, {"a": -1}, 1), 'weights["a"] is -1, and must not be negative'),
        (knapsack, ([None], [1], 1), "values[0] must be a number"),
        (knapsack, ([1j], [1], 1), "values[0] must be a number"),
        (knapsack, (np.ma.array([1], mask=[True]), [1], 1), "values[0] must be a number"),
        (knapsack, (np.ones((1, 1)), [1], 1), "values[0] must be a number"),
        (knapsack, ("12", [1, 1], 1), "values must be a list"),
        (knapsack, ({1, 2}, [1, 1], 1), "not set"),
        (knapsack, ({1: 1, "1": 2}, [1, 1], 1), 'the name "1" twice'),
        (knapsack, ({1.5: 1}, [1], 1), "text or an integer"),
        (packing, ([1, 1], [[1, 1], [1]], [1, 1]), "weights[1] has 1 entries, but there are 2 columns"),
        (packing, ([[1], [1, 1]], [[1, 1]], [1]), "values[0] has 1 entries"),
        (packing, ([1, 1], [1, 1], [1]), "weights[0] must be a list"),
        (packing, ([1], [[1]], [1, 1]), 'capacities has an entry "1"'),
        (packing, ({"a": 1}, [{"b": 1}], [1]), 'weights[0] has an entry "b", but values has none'),
        (packing, ([1], Frame(), [1]), 'pass its .to_dict("index")'),
        (assignment, ([[1]], [[1]]), "sizes need capacities"),
        (assignment, ({"A": {"j": 1}}, {"A": {}}, {"A": 1}), 'but sizes["A"] has none'),
        (assignment, ([[1], [1]], None, [1]), "capacities has none"),
        (auction, ([("A", 1)],), "bids[0] must be (bidder, price, items)"),
        (auction, ([("A", 1, "xy")],), "must be a list of names"),
        (auction, ([("A", 1, [])],), "has no items"),
        (auction, ([("A", 1, [1, 0, 1])],), "repeat a name"),
        (auction, ([("A", 1, np.array([True, False]))],), "text or an integer"),
        (auction, ([("A", -1, ["x"])],), "the price of bids[0] is -1"),
        (auction, ([("A", 1, ["x"]), ("A", 2, ["x"])],), 'bids[0] and bids[1] are both the bid "A:x"'),
        (auction, ([("A", 1, {"x": 2})],), "give the supply"),
        (auction, ([("A", 1, ["seat"])], {"seats": 5}), '"seat", but supply has none'),
    ],
)
def test_errors_name_the_argument_and_the_place(builder, arguments, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        builder(*arguments)


def test_limits():
    with pytest.raises(LimitError):
        knapsack([Decimal("1e999999999")], [1], 1)


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 3) | st.floats() | st.text("a1 :", max_size=2),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from([0, 1, "a", ""]), inner),
    max_leaves=6,
)


@given(st.sampled_from([knapsack, packing, assignment, lambda a, b, c: auction([a, b], c)]), JUNK, JUNK, JUNK)
def test_any_data_gives_an_instance_or_an_input_error(builder, first, second, third):
    try:
        assert isinstance(builder(first, second, third), Instance)
    except InputError as error:
        assert error.cause


def test_numpy_is_not_imported():
    code = "import sys, refimpl; refimpl.packing([1.5], [[1]], [1]); sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1]).returncode == 0


def bounds(instance):
    return {row.name: (row.minimum, row.capacity) for row in instance.constraints}


def test_minimums_and_equalities():
    assert bounds(refimpl.knapsack([1, 1], [2, 3], 4, minimum=2)) == {"capacity": (2, 4)}
    for minimums in ([0, 1], {1: 1}):
        assert bounds(refimpl.packing([1, 1], np.eye(2), [1, 1], minimums=minimums)) == {
            "0": (0, 1),
            "1": (1, 1),
        }


def test_an_allocation_bounds_each_row_and_column():
    shape = np.zeros((2, 3))
    instance = refimpl.allocation(shape, row_min=1, row_max=np.array([1, 2]), column_max={3: 1})
    assert instance.variables == ("1:1", "1:2", "1:3", "2:1", "2:2", "2:3")
    assert list(bounds(instance).values()) == [(1, 1), (1, 2), (0, 2), (0, 2), (0, 1)]
    assert list(instance.constraints[-1].weights) == ["1:3", "2:3"]
    for data, limits, cause in [
        (shape, {"row_min": [1]}, "row_min has 1 entries, but the matrix needs 2"),
        (shape, {"column_min": {"x": 1}}, 'column_min has an entry "x"'),
        (shape, {"row_min": 2, "row_max": 1}, '"row 1": the minimum 2 is above'),
        ([0.5], {}, "single vector"),
    ]:
        with pytest.raises(refimpl.InputError, match=cause):
            refimpl.allocation(data, **limits)
