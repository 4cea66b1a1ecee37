from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import LimitError
from refimpl.formats.instances.models import lp
from refimpl.model.instance import Agent, Constraint, Instance, welfare
from tests.formats.test_model import damaged, error_is_typed_and_placed, model, parse, refusal, rows

PLAIN = """Maximize
 obj: 3 x + 2.5 y + z
Subject To
 a: x + y <= 1
 b: 2 y + 3 z <= 4
Bounds
 0 <= z <= 1
Binary
 x y
General
 z
End
"""


def test_a_plain_model():
    instance, notices = parse(lp, "\\Problem name: night shift\n" + PLAIN)
    assert instance == Instance(
        ["x", "y", "z"],
        [Constraint("a", {"x": 1, "y": 1}, 1), Constraint("b", {"y": 2, "z": 3}, 4)],
        [Agent("x", {"x": 3}), Agent("y", {"y": "5/2"}), Agent("z", {"z": 1})],
        description="night shift",
    )
    assert not notices


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *[
            ("Maximize", word)
            for word in ("max", "MAXIMUM", "maximise", "Max:", "\\* title *\\\n\n Maximize")
        ],
        *[("Subject To", word) for word in ("st", "S.T.", "st.", "such that", "SUBJECT\tTO", "Subject to:")],
        *[("Binary", word) for word in ("bin", "BINARIES", "  binary \\ comment")],
        *[("General", word) for word in ("gen", "Generals", "integer", "Integers")],
        *[("<= 4", word) for word in ("< 4", "=<4", "<= +4.", "<=\n 4", "<= 0.4E+1", "<= 40e-1 \\ four")],
        *[("0 <= z <= 1", b) for b in ("z <= 1", "1 >= z", "z <= 7\n z <= 1", "0 <= z <= +Infinity")],
        ("Maximize\n obj:", "Maximize"),
        ("Maximize\n obj: 3", "max +3"),
        ("Subject To\n a:", "st a :"),
        ("3 x + 2.5 y", "3x+2.5y"),
        ("3 x + 2.5 y", "3*x - -.25e1y"),
        ("3 x + 2.5 y", "x + 2.5\n y +\n 2 x"),
        ("3 x + 2.5 y", "3\u00a0x\t+ 2.5 y"),
        ("1\n b:", "1 b:"),
        (" b:", "Lazy Constraints\n b:"),
        ("2 y + 3 z <= 4", "-inf <= 2 y + 3 z + 0 x <= 4"),
        ("2 y + 3 z <= 4", "4 >= 2 y + 3 z >= -1e30"),
        ("Bounds", "Bounds\n x free\n -inf <= y <= inf"),
        ("Binary\n", "Binary "),
        ("End\n", "Semi-Continuous\nSOS\nend"),
    ],
)
def test_other_spellings_give_the_same_instance(old, new):
    assert old in PLAIN
    assert lp.sniff(PLAIN.replace(old, new))
    assert parse(lp, PLAIN.replace(old, new)) == parse(lp, PLAIN)


@pytest.mark.parametrize(
    "name", ["x#1", "x[1,2]", "x(a,b)", "e1", "é", "_1", "inflow", "bins", "st", "bin", "max"]
)
def test_names(name):
    text = "max\n 2 @ + y\nst\n@ + y <= 1\n@: y +\n@ <= 1\nbounds\n@ <= 1\ngen\n y @\nend".replace("@", name)
    both = ({name: 1, "y": 1}, 1)
    assert rows(parse(lp, text)[0]) == {"c1": both, name: both}


def test_decimals_are_exact():
    instance, _ = parse(lp, model("x <= 1", objective="max\n 0.10000000000000000001 x + 1e400 y + 1e-400 z"))
    assert welfare(instance) == {"x": Fraction(10**19 + 1, 10**20), "y": 10**400, "z": Fraction(1, 10**400)}


def test_empty_rows_and_an_empty_objective():
    instance, _ = parse(lp, model("a: <= 1\nb: 0 <= 2\nc: 0 x <= 3", objective="Minimize\n obj:"))
    assert (rows(instance), welfare(instance)) == ({"a": ({}, 1), "b": ({}, 2), "c": ({}, 3)}, {})


def test_a_set_of_type_1_allows_one_variable():
    instance, _ = parse(lp, model("", "Binary\n x y z\nSOS\n s: S1 :: x:1 y : 2\n S1:: y:1\n z:2"))
    assert rows(instance) == {"s": ({"x": 1, "y": 1}, 1), "c2": ({"y": 1, "z": 1}, 1)}


@pytest.mark.parametrize(
    ("new", "notice"),
    [("User Cuts\n u: x + z <= 1\nBounds", "user cuts (1)"), ("Bounds\n x <= 5", 'wider bounds: "x"')],
)
def test_what_is_left_out_gets_a_notice(new, notice):
    instance, notices = parse(lp, PLAIN.replace("Bounds", new))
    assert instance == parse(lp, PLAIN)[0] and notice in notices


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("y + z", "y + z + [\n 2 x * y ] / 2", 3, 'the objective has the quadratic term "x * y"'),
        ("x + y <=", "[ x^2 ] <=", 4, 'row "a" has the quadratic term "x^2"'),
        ("x + y <=", "x * y <=", 4, 'row "a" has the quadratic term "x * y"'),
        ("x + y <=", "z = 1 -> x + y <=", 4, 'row "a" is an indicator constraint'),
        ("End", "SOS\n s: S2:: x:1 y:2 z:3\nEnd", 13, '"s" is a special ordered set of type 2'),
        ("End", "General Constraints\n g: z = AND ( x , y )\nEnd", 13, '"g" is not linear'),
        ("Maximize", "Maximize multi-objectives", 1, "several objectives"),
        ("Maximize", "Biggest", 1, "expected Maximize or Minimize"),
        ("End\n", "", 11, "cut short"),
        ("End\n", "End\n\nMaximize", 14, 'nothing after "End"'),
        ("Subject To\n", "", 3, '"Subject To"'),
        ("2.5 y", "2,5 y", 2, "decimals are written with a point"),
        ("<= 4", "<= 4,5", 5, "decimals are written with a point"),
        ("<= 4", "<= 4 z", 5, "a new line after the right side"),
        ("<= 4", "<= 4 + z\n + x <= 1", 5, "a new line after the right side"),
        ("<= 4", "<= z", 5, 'a number on the right of row "b"'),
        ("<= 4", "<= -inf", 5, "no number can meet"),
        (" <= 4", "", 5, "the section ends"),
        ("2 y + 3 z", "2 y 3 z", 5, 'not "3 z <= 4"'),
        ("2 y + 3 z", "1 >= 2 y + 3 z", 5, "two senses"),
        ("2 y + 3 z", "e1 + 2e1", 5, "may be a number or a term"),
        (" b:", " a:", 5, "already named on line 4"),
        ("0 <= z <= 1", "1 <= z >= 0", 7, "two senses"),
        ("0 <= z <= 1", "z", 7, '"free"'),
        (" x y\n", " x 2\n", 9, "the name of a variable"),
    ],
)
def test_errors_name_their_line_and_cause(old, new, line, cause):
    found_line, found = refusal(lp, PLAIN.replace(old, new))
    assert cause in found and found_line == line


def test_the_format_of_lp_solve_is_named():
    text = "max: 3x + 2y;\nc1: x + y <= 1;\nbin x, y;\n"
    assert lp.sniff(text) and "lp_solve" in refusal(lp, text)[1]


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999", "9" * 100_001], ids=len)
@pytest.mark.parametrize(("old", "line"), [("2.5", 2), ("4", 5), ("0", 7)])
def test_limits(number, old, line):
    with pytest.raises(LimitError) as caught:
        parse(lp, PLAIN.replace(old, number))
    assert caught.value.line == line


@pytest.mark.parametrize(
    "text", ["", "Max prices 2024\nbidder,price,items\nA,3,x\n", "3 10\n1 2\n", "maximal"]
)
def test_other_content_is_not_taken_for_a_model(text):
    assert not lp.sniff(text)


def test_every_truncation_is_an_error():
    for length in range(len(PLAIN.rstrip())):
        assert refusal(lp, PLAIN[:length])[0] <= PLAIN.count("\n", 0, length) + 1


DECIMALS = st.decimals(0, 10**6, places=3)


@given(
    st.data(), st.lists(st.from_regex(r"[a-dx-z_][a-z0-9#.]{0,3}_", fullmatch=True), min_size=1, unique=True)
)
def test_round_trip(data, names):
    def terms(numbers):
        gap = data.draw(st.sampled_from(["", " ", "\n", " \\ end\n"]))
        return gap.join(f"+{gap}{a}{gap}{name}" for name, a in numbers.items())

    values = {name: data.draw(DECIMALS) for name in names}
    table = data.draw(
        st.lists(st.tuples(st.dictionaries(st.sampled_from(names), DECIMALS), DECIMALS), max_size=4)
    )
    lines = "\n".join(f"{terms(weights)} <= {capacity}" for weights, capacity in table)
    assert parse(lp, model(lines, "Binary\n" + " ".join(names), f"Maximize\n{terms(values)}"))[0] == Instance(
        names,
        [Constraint(f"c{k}", *row) for k, row in enumerate(table, 1)],
        [Agent(name, {name: value}) for name, value in values.items()],
    )


@given(
    damaged(PLAIN, ["\nst\n", "\nEnd\n", "\nSOS\n", "[", "-", ">=", "=", ":", "inf", "free", "1e99999", "\n"])
)
def test_damaged_files_give_only_typed_errors(text):
    assert error_is_typed_and_placed(lp, text)
