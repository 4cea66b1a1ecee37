import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.errors import LimitError
from refimpl.formats.instances.models import lp, mps
from refimpl.model.instance import Agent, Constraint, Instance, welfare
from tests.formats.test_model import damaged, error_is_typed_and_placed, parse, refusal, rows

PLAIN = """NAME night shift
OBJSENSE
 MAX
ROWS
 N gain
 L a
 L b
COLUMNS
 m 'MARKER' 'INTORG'
 x gain 3 a 1
 y gain 2.5 a 1
 y b 2
 m 'MARKER' 'INTEND'
 z gain 1 b 3
RHS
 rhs a 1 b 4
BOUNDS
 UP bnd x 1
 UP bnd y 1
 BV bnd z
ENDATA
"""


def card(kind="", first="", second="", number="", third="", last=""):
    return f" {kind:2} {first:8}  {second:8}  {number:>12}   {third:8}  {last:>12}".rstrip()


def test_a_plain_model():
    instance, notices = parse(mps, PLAIN)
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
        ("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE"),
        ("OBJSENSE\n MAX", "objsense\nmax\nOBJNAME\n gain"),
        ("NAME", "* a comment\n\nNAME"),
        ("ROWS\n N", "rows\n* a comment\n n"),
        ("\n ", "\n"),
        ("\n", "\n  "),
        ("\n ", "\n\t"),
        (" L b", "LAZYCONS\n L b"),
        ("'MARKER' 'INTORG'", "MARKER intorg"),
        ("2.5", "0.25D+1"),
        (" y b 2", " y b 2 $ a comment"),
        (" rhs a 1 b 4", " a 1\n b 4"),
        (" rhs a", " RHS a"),
        ("BOUNDS", "RANGES\n r a 1 b -9\nBOUNDS"),
        (" bnd ", " "),
        *[
            ("BV bnd z", b)
            for b in ("bv z", "BV z 1", "BV bnd z 1.0", "UI bnd z 1", "LI bnd z 0", "SI bnd z 1")
        ],
        ("BV bnd z", "LO bnd z 1\n SC bnd z 1"),
        *[("UP bnd x 1", b) for b in ("PL bnd x", "UP bnd x 1e30", "UP bnd x Inf", "MI bnd x\n LO bnd x 0")],
    ],
)
def test_other_spellings_give_the_same_instance(old, new):
    assert old in PLAIN
    text = PLAIN.replace(old, new)
    assert mps.sniff(text) and not lp.sniff(text)
    assert parse(mps, text) == parse(mps, PLAIN)


def test_fixed_columns_allow_spaces_blank_names_and_card_numbers():
    lines = ["NAME          OLD", "ROWS", card("N", "NET COST"), card("L", "ROW 1"), "COLUMNS"]
    lines += [card("", "M", "'MARKER'", "", "'INTORG'"), card("", "ITEM 1", "NET COST", "-3.")]
    lines += [card("", "", "ROW 1", "2", "$ note"), card("", "ITEM 2", "NET COST", "-1", "ROW 1", "1.5")]
    lines += ["RHS", card("", "", "ROW 1", "3").ljust(72) + "00000110", "BOUNDS"]
    lines += [card("UP", "MY SET", "ITEM 1", "1"), card("BV", "MY SET", "ITEM 2"), "ENDATA"]
    instance, _ = parse(mps, "\n".join(lines))
    assert rows(instance) == {"ROW 1": ({"ITEM 1": 2, "ITEM 2": 1.5}, 3)}
    assert welfare(instance) == {"ITEM 1": 3, "ITEM 2": 1}
    assert refusal(mps, "\n".join(lines).replace("1.5", "1,5"))[0] == 9


@pytest.mark.parametrize(("kind", "side", "width"), [("L", 4, 4), ("G", 0, -4), ("E", 0, 4), ("E", 4, -4)])
def test_ranges(kind, side, width):
    text = PLAIN.replace(" L b", f" {kind} b").replace("b 4", f"b {side}\nRANGES\n r b {width}")
    assert parse(mps, text) == parse(mps, PLAIN)


@pytest.mark.parametrize("members", [" S1 s\n x 1\n z 2", " S1 SOS s 1\n s x 1\n s z 2", " S1:s\n x:1\n z:2"])
def test_a_set_of_type_1_allows_one_variable(members):
    instance, _ = parse(mps, PLAIN.replace("ENDATA", f"SOS\n{members}\nENDATA"))
    assert rows(instance) == rows(parse(mps, PLAIN)[0]) | {"s": ({"x": 1, "z": 1}, 1)}


def test_a_set_without_a_name_gets_one():
    assert "set1" in rows(parse(mps, PLAIN.replace("ENDATA", "SOS\n S1:\n x 1\nENDATA"))[0])


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        (" L a", " N other\n L a", 'N rows left out: "other"'),
        ("ROWS", "OBJNAME gain\nROWS\n N other", 'N rows left out: "other"'),
        ("b 4", "b 4\n rhs gain -7", "constant, 7,"),
        ("b 4", "b 4\n second b 9", 'first set in RHS, "rhs", is used, and not "second"'),
        ("ENDATA", " UP second x 0\nENDATA", "first set in BOUNDS"),
        (" UP bnd x 1\n", "", 'integers without bounds: "x"'),
        ("COLUMNS", "USERCUTS\n G cut\nCOLUMNS", "user cuts (1)"),
        ("NAME night shift\nOBJSENSE\n MAX", "*SENSE:Maximize\nNAME night shift", "is maximised"),
    ],
)
def test_what_is_left_out_or_assumed_gets_a_notice(old, new, notice):
    instance, notices = parse(mps, PLAIN.replace(old, new))
    assert instance == parse(mps, PLAIN)[0] and notice in notices


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("ENDATA", "QUADOBJ\n x y 2\nENDATA", 22, 'the objective has the quadratic term "x * y"'),
        ("ENDATA", "QCMATRIX a\n x x 2\nENDATA", 22, '"x * x" (QCMATRIX "a")'),
        ("ENDATA", "INDICATORS\n IF a z 1\nENDATA", 22, 'indicator constraint "IF a z 1"'),
        ("ENDATA", "SOS\n S2 s\n x 1\nENDATA", 22, '"s" is a special ordered set of type 2'),
        ("ENDATA", "SOS\n x 1\nENDATA", 22, "expected S1"),
        ("BOUNDS", "RANGES\n r b 3\nBOUNDS", 7, 'row "b" is a covering row'),
        (" L b", " E b", 7, 'row "b" is an equality'),
        ("BV bnd z", "UP bnd z 1", 14, 'variable "z" is continuous'),
        ("BV bnd z", "SC bnd z 1", 14, 'variable "z" is semi-continuous'),
        ("UP bnd x 1", "UP bnd x -1", 18, "negative upper bound"),
        ("UP bnd x 1", "FR bnd x", 18, "may be negative"),
        ("UP bnd x 1", "LO bnd x 1", 18, "cannot be 0"),
        ("UP bnd x 1", "UP bnd x -inf", 18, "no number can meet"),
        ("UP bnd x 1", "UP bnd x", 18, "a column and a value"),
        ("UP bnd x 1", "UP bnd w 1", 18, 'column "w" is not declared'),
        ("UP bnd x 1", "XX bnd x 1", 18, 'not "XX"'),
        ("OBJSENSE\n MAX\n", "", 3, "OBJSENSE MAX"),
        (" MAX", " MOST", 3, "MAX or MIN"),
        ("ROWS", "OBJNAME a\nROWS", 4, "not a row of kind N"),
        (" N gain", " L gain", 5, "no objective"),
        (" L b", " L a", 7, "already named on line 6"),
        (" L b", " X b", 7, "expected N, L, G or E"),
        (" y b 2", " y a 2", 12, 'second entry in row "a"'),
        (" y b 2", " y c 2", 12, 'row "c" is not declared'),
        (" y b 2", " y b", 12, "pairs of a row and a number"),
        (" y b 2", " y b 2,5", 12, 'not "2,5"'),
        (" z gain", " x b 1\n z gain", 14, "inside and outside"),
        ("'INTEND'", "'SOSEND'", 13, '"SOSEND"'),
        ("b 4", "a 4", 16, "second entry in RHS"),
        ("BOUNDS", "LIMITS", 17, '"LIMITS" is neither'),
        ("ENDATA\n", "", 20, "cut short"),
        ("ENDATA\n", "ENDATA\nNAME more", 22, "nothing after ENDATA"),
    ],
)
def test_errors_name_their_line_and_cause(old, new, line, cause):
    found_line, found = refusal(mps, PLAIN.replace(old, new))
    assert cause in found and found_line == line


@pytest.mark.parametrize("number", ["1e999999999", "1D-999999999", "9" * 100_001], ids=len)
@pytest.mark.parametrize(("old", "line"), [("y b 2", 12), ("b 4", 16), ("x 1", 18)])
def test_limits(number, old, line):
    with pytest.raises(LimitError) as caught:
        parse(mps, PLAIN.replace(old, old[:-1] + number))
    assert caught.value.line == line


@pytest.mark.parametrize("text", ["", "NAME,price,items\nA,3,x\n", "Rows of seats\n3 10\n"])
def test_other_content_is_not_taken_for_a_model(text):
    assert not mps.sniff(text)


def test_every_truncation_is_an_error():
    for length in range(len(PLAIN.rstrip())):
        assert refusal(mps, PLAIN[:length])[0] <= PLAIN.count("\n", 0, length) + 1


DECIMALS = st.decimals(0, 10**6, places=3)
NAMES = st.lists(
    st.from_regex(r"[a-z][a-z0-9 ]{0,6}[0-9]", fullmatch=True), min_size=1, max_size=4, unique=True
)


@given(st.data(), NAMES, NAMES)
def test_round_trip_through_fixed_columns(data, columns, names):
    values = {column: data.draw(DECIMALS) for column in columns}
    weights = {name: data.draw(st.dictionaries(st.sampled_from(columns), DECIMALS)) for name in names}
    capacities = {name: data.draw(DECIMALS) for name in names}
    lines = ["ROWS", card("N", "COST"), *(card("L", name) for name in names), "COLUMNS"]
    for column, value in values.items():
        lines.append(card("", column, "COST", f"-{value}"))
        lines += [card("", column, name, str(row[column])) for name, row in weights.items() if column in row]
    lines += ["RHS", *(card("", "B", name, str(b)) for name, b in capacities.items())]
    lines += ["BOUNDS", *(card("BV", "B", column) for column in columns), "ENDATA"]
    assert parse(mps, "\n".join(lines))[0] == Instance(
        columns,
        [Constraint(name, weights[name], capacities[name]) for name in names],
        [Agent(column, {column: value}) for column, value in values.items()],
    )


@given(damaged(PLAIN, ["\nSOS\n", "\nRANGES\n", "\nROWS\n", " S1 ", " $", "-", " inf", "1e99999", "\n", " "]))
def test_damaged_files_give_only_typed_errors(text):
    assert error_is_typed_and_placed(mps, text)
