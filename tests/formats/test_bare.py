"""Knapsacks and assignments: the formats that are told apart by their counts."""

from fractions import Fraction
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import InputError, LimitError
from refimpl.formats.instances.counted import layouts as bare
from tests.formats.saved import read, read_noting, refusal, rows, values

KNAPSACK = "3 10\n6.5 4\n5 11\n4 3\n"
PISINGER = "first\nn 3\nc 10\nz 10\ntime 0.00\n1,6.5,4,1\n2,5,11,0\n3,4,3,1\n-----\n\n"
MKNAP = "3 2 0\n10 20 30\n1 2 3\n4 5 6\n7 8\n"
MKNAP2 = "2 3\n10 20 30\n7 8\n1 2 3\n4 5 6\n\n30\n"
NAMED = (
    f"Two problems, as in\n2 3 // example\n++++\nproblem A.DAT\n++++\n{MKNAP2}++++\n problem B.DAT\n{MKNAP2}"
)
GAP = "2 3\n10 20 30\n40 50 60\n1 2 3\n4 5 6\n7 8\n"


@pytest.mark.parametrize(
    "text",
    [
        KNAPSACK,
        KNAPSACK + "1 0 1\n",
        "\n3\n10\n\n6.5 4\n5 11\n4 3",
        "# items, capacity\n" + KNAPSACK.replace(" ", "\t"),
        KNAPSACK.replace(" ", ","),
        KNAPSACK.replace(" ", ", "),
        KNAPSACK.replace(" ", ";").replace(".", ","),
        KNAPSACK.replace(".", ","),
        "3\n1 6.5 4\n2 5 11\n3 4 3\n10\n",
        PISINGER,
    ],
)
@pytest.mark.parametrize("format", [None, "knapsack"])
def test_knapsack(text, format):
    instance, notices = read_noting(text, format=format)
    assert rows(instance) == {"capacity": ({"item1": 4, "item2": 11, "item3": 3}, 10)}
    assert values(instance) == {"item 1": {"item1": 6.5}, "item 2": {"item2": 5}, "item 3": {"item3": 4}}
    assert (instance.oversized, notices) == (("item2",), [])


@pytest.mark.parametrize(
    "text, format, index",
    [
        (MKNAP, "mknap", None),
        ("1\n" + MKNAP, "mknap", 1),
        ("2\n1 1 0\n5\n5\n5\n" + MKNAP, "mknap", 2),
        (MKNAP.replace("20 ", "20\n"), "mknap", None),
        (MKNAP2, "mknap2", None),
        (NAMED, "mknap2", 2),
    ],
)
def test_multidimensional_knapsack(text, format, index):
    instance = read(text, index=index)
    assert instance == read(text, format=format, index=index)
    assert rows(instance) == {
        "resource 1": ({"item1": 1, "item2": 2, "item3": 3}, 7),
        "resource 2": ({"item1": 4, "item2": 5, "item3": 6}, 8),
    }
    assert values(instance) == {f"item {k}": {f"item{k}": 10 * k} for k in (1, 2, 3)}


@pytest.mark.parametrize("text", [GAP, "1\n" + GAP])
def test_assignment(text):
    instance, (notice,) = read_noting(text)
    assert values(instance)["agent 2"] == {"agent2:job1": 40, "agent2:job2": 50, "agent2:job3": 60}
    assert rows(instance)["agent 2"] == ({"agent2:job1": 4, "agent2:job2": 5, "agent2:job3": 6}, 8)
    assert rows(instance)["job 3"] == ({"agent1:job3": 1, "agent2:job3": 1}, 1)
    assert len(instance.constraints) == 5 and "read as packing" in notice


def test_lines_that_are_wrapped_anyhow():
    instance, notices = read_noting(GAP.replace("\n", " "))
    assert instance == read(GAP) and "read as gap" in notices[-1] + notices[0]


def test_a_small_file_that_is_wrapped_anyhow_needs_its_format():
    text = "2 3\n10 20 30 40\n50 60 1 2\n3 4 5 6\n7 8\n"
    assert "--format gap fits the counts" in refusal(text)[1]
    assert read(text, format="gap") == read(GAP)
    assert len(read("4 64\n" + "1 2 3 4 5 6\n" * 86).variables) == 4 * 64


def test_a_named_format_whose_lines_disagree_gets_a_notice():
    assert "though its lines do not" in read_noting(MKNAP2, format="mknap")[1][0]


def test_counts_that_fit_two_formats_are_not_guessed():
    both = "\n".join("22134567899")
    assert "fit mknap and mknap2 alike: say which with --format" in refusal(both)[1]
    assert read(both, format="mknap") != read(both, format="mknap2")


@pytest.mark.parametrize("text", ["2\n" + GAP * 2, "2\n" + MKNAP * 2, NAMED, PISINGER * 2])
def test_several_instances_need_an_index(text):
    assert "2 instances: pick one with --index" in refusal(text)[1]
    assert "instances 1 to 2" in refusal(text, index=3)[1]


@pytest.mark.parametrize(
    "text, line, cause",
    [
        (KNAPSACK.replace("3 10", "4 10"), 1, "declares 4 items, but the file has 3"),
        (KNAPSACK.replace("3 10", "2 10"), 4, 'nothing from "4" on'),
        ("2 10\n5 5\n6 6\n1 1\n", 4, 'nothing from "1" on'),
        (KNAPSACK + "1 0 2\n", 5, 'nothing from "1" on'),
        (KNAPSACK.replace("5 11", "5"), 3, 'item 2 of 3 must be a line "profit weight"'),
        (KNAPSACK.replace("5 11", "-5 11"), 3, "a profit is -5"),
        (KNAPSACK.replace("5 11", "5 x"), 3, '"x"'),
        ("2 10\n1,500 4\n5 3\n", 2, "ambiguous"),
        ("4 10\n6 5 4 3\n1 2 3 4\n", 2, "--format"),
        ("3\n1 6 4\n1 5 11\n3 4 3\n10\n", 3, "same id as the item on line 2"),
        (PISINGER.replace("n 3", "n 4"), 2, "declares 4 items"),
        (GAP.replace("40 50 60", "40"), 3, "a number is missing or extra"),
        (GAP.replace("7 8\n", "7\n"), 6, "the file ends in the capacities"),
        (GAP.replace("1 2 3", "1 2 3 3"), 4, "the sizes of agent 1"),
        (GAP.replace("50", "five zero"), 3, '"five" is not a number'),
        ("3\n" + GAP * 2, 1, "declares 3 instances, but has 2"),
        ("1\n" + MKNAP.replace("4 5 6\n7 8\n", "4 5"), 5, "the weights of constraint 2"),
        (NAMED.replace("7 8", "7", 1), 8, "the capacities"),
        (NAMED[:-4], 19, "the optimum"),
    ],
)
def test_errors_have_their_line(text, line, cause):
    found = refusal(text)
    assert found[0] == line and cause in found[1]


@pytest.mark.parametrize(
    "text, line",
    [
        (KNAPSACK.replace("3 10", f"{10**12} 10"), 1),
        (KNAPSACK.replace("11", "1e999999999"), 3),
        (GAP.replace("2 3", f"2 {10**12}", 1), 1),
        (f"{10**12}\n{GAP}", 1),
        (f"1\n{MKNAP}".replace("3 2", f"3 {10**12}", 1), 2),
        (PISINGER.replace("n 3", f"n {10**12}"), 2),
    ],
)
def test_limits(text, line):
    assert refusal(text, LimitError)[0] == line


def test_a_count_past_the_limit_is_refused_before_a_large_body_is_split():
    text = f"{10**12} 5\n" + "30 40\n" * 200_000
    with mock.patch.object(bare, "Words", wraps=bare.Words) as split:
        assert refusal(text, LimitError)[0] == 1
    assert sum(len(call.args[1]) for call in split.call_args_list) < len(text) / 10


def test_a_capacity_is_not_a_count():
    assert len(read(f"3000 {10**30}\n" + f"1 2{' ' * 400}\n" * 3000).variables) == 3000
    assert read(KNAPSACK.replace("3 10", f"3 {10**30}")).constraints[0].capacity == 10**30


@st.composite
def files(draw):
    """Draw a format, the lines of a file in it, and the agents' values and the rows that it means."""
    format = draw(st.sampled_from(["knapsack", "gap", "mknap", "mknap2"]))
    m, n = 1 if format == "knapsack" else draw(st.integers(2, 4)), draw(st.integers(3, 6))

    def matrix(height, width):
        return [[draw(st.integers(2, 99)) for _ in range(width)] for _ in range(height)]

    profits, weights, (capacities,) = matrix(m if format == "gap" else 1, n), matrix(m, n), matrix(1, m)
    lines = {
        "knapsack": [[n, *capacities], *zip(profits[0], weights[0], strict=True)],
        "gap": [[m, n], *profits, *weights, capacities],
        "mknap": [[n, m, 0], *profits, *weights, capacities],
        "mknap2": [[m, n], *profits, capacities, *weights, [7]],
    }[format]
    if format in ("gap", "mknap") and draw(st.booleans()):
        lines.insert(0, [1])
    return lines, [p for row in profits for p in row], list(zip(weights, capacities, strict=True))


def written(lines):
    return "\n".join(" ".join(map(str, line)) for line in lines)


@given(files())
def test_round_trip(file):
    lines, profits, constraints = file
    instance = read(written(lines))
    assert [value for agent in instance.agents for value in agent.values.values()] == profits
    found = [(list(row.weights.values()), row.capacity) for row in instance.constraints]
    assert found[: len(constraints)] == constraints
    assert all(type(capacity) is Fraction for _, capacity in found)


@given(files(), st.data())
def test_a_lost_number_or_a_lost_end_is_never_read_as_another_problem(file, data):
    lines = [list(line) for line in file[0]]
    k = data.draw(st.integers(2, len(lines) - 1))
    for damaged in (lines[:k], [*lines[:k], lines[k][1:], *lines[k + 1 :]]):
        if len(lines[-1]) == 1 and list(filter(None, damaged)) == lines[:-1]:  # just mknap2's optimum
            assert read(written(damaged)) == read(written(lines))
            continue
        if {len(line) for line in damaged[1:] if line} == {len(damaged) - 3} == {*lines[0]}:  # a square gap
            assert "cut short would look the same" in read_noting(written(damaged))[1][0]
            continue
        with pytest.raises(InputError) as caught:
            read(written(damaged))
        assert caught.value.line
