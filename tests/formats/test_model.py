"""What LP and MPS files share: which models are packing, and that rewriting keeps the problem."""

import csv
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from refimpl.errors import InputError, LimitError
from refimpl.formats.instances.models import lp, mps
from refimpl.formats.instances.pabulib import election as pabulib
from refimpl.formats.text.source import Source
from refimpl.model.instance import welfare

EXAMPLES = Path(__file__).parents[2] / "examples"


def parse(reader, text):
    """Return the instance and its notices, joined."""
    source = Source("file", text)
    return reader.read(source), "\n".join(source.notices)


def refusal(reader, text):
    with pytest.raises(InputError) as caught:
        parse(reader, text)
    assert caught.value.file == "file"
    return caught.value.line, caught.value.cause


def rows(instance):
    return {c.name: (c.weights, c.capacity) for c in instance.constraints}


@st.composite
def damaged(draw, text, pieces):
    """`text` with a few stretches cut out, repeated, or replaced by one of `pieces`."""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        end = start + draw(st.integers(0, 20))
        new = draw(st.sampled_from(["", text[start:end] * 2, *pieces]) | st.text(max_size=3))
        text = text[:start] + new + text[end:]
    return text


def error_is_typed_and_placed(reader, text):
    reader.sniff(text)
    try:
        parse(reader, text)
    except (InputError, LimitError) as error:
        return error.file == "file" and 1 <= error.line <= text.count("\n") + 1
    return True


def model(constraints, rest="Binary\n x y z", objective="Maximize\n 3 x + 2 y + z"):
    """The first row is on line 4."""
    return f"{objective}\nSubject To\n{constraints}\n{rest}\nEnd\n"


@pytest.mark.parametrize(
    ("constraints", "rest"),
    [
        ("c: - 2 x - 2 y - 2 z >= -3", "Binary\n x y z"),
        ("c: 0 <= 2 x + 2 y + 2 z <= 3", "Binary\n x y z"),
        ("c: 2 x + 2 y + 2 z + 4 <= 7", "Binary\n x y z"),
        ("c: 2 x + 2 y + 2 z <= 3", "General\n x y z"),
        ("c: 2 x + 2 y + 2 z <= 3", "Bounds\n -0.5 <= x <= 1.5\n y <= 9\nGeneral\n x y z"),
        ("c: 2 x + 2 y + 2 z <= 3", "Bounds\n x = 1\n 1 <= y <= 1\nGeneral\n y z\nSemis\n x y"),
        ("c: 2 x + 2 y + 2 z + s = 3", "Binary\n x y z"),
        ("c: 2 x + 2 y + 2 z - Rgc = 0", "Bounds\n Rgc <= 3\nBinary\n x y z"),
        ("c: 2 x + 2 y + 2 z <= 3\n d: x - y <= 1\n e: x + y >= 0\n f: x <= inf", "Binary\n x y z"),
    ],
)
def test_trivial_rewriting_gives_the_plain_model(constraints, rest):
    assert parse(lp, model(constraints, rest))[0] == parse(lp, model("c: 2 x + 2 y + 2 z <= 3"))[0]


def test_minimised_negated_profits_are_profits():
    instance, notices = parse(lp, model("x + y <= 1", objective="Minimize\n - 3 x - 0.1 y"))
    assert (welfare(instance), notices) == ({"x": 3, "y": Fraction(1, 10)}, "")


@pytest.mark.parametrize(
    ("constraints", "rest", "line", "cause"),
    [
        ("a: x + y <= 1\nb: x + y = 1\nc: z >= 1", "Binary\n x y z", 5, 'row "b" is an equality'),
        ("x + y >= 1", "Binary\n x y z", 4, 'row "c1" is a covering row'),
        ("c: - x - y <= -1", "Binary\n x y z", 4, 'row "c" is a covering row'),
        ("c: 1 <= x + y <= 2", "Binary\n x y z", 4, 'row "c" is a covering row'),
        ("c: x - 2 y <= 0", "Binary\n x y z", 4, '"y" has the coefficient -2'),
        ("c: x + y <= -1", "Binary\n x y z", 4, "can never be met"),
        ("c: x + y + s = 2", "Bounds\n s <= 1\nBinary\n x y z", 4, 'row "c" is a covering row'),
        ("c: x + y = 1", "Bounds\n y <= 1\nBinary\n x z", 2, 'variable "y" is continuous'),
        ("c: x + y + w <= 1", "Binary\n x y z", 4, 'variable "w" is continuous'),
        ("c: x + y <= 2", "Binary\n y z\nGeneral\n x", 2, '"x" is an integer that no bound or row'),
        ("c: x - y <= 1", "Binary\n y z\nGeneral\n x", 2, '"x" is an integer that no bound or row'),
        ("", "Binary\n y z\nGeneral\n x\nSOS\n s: S1:: x:1 y:2", 2, '"x" is an integer that no'),
        ("c: x + y <= 1", "Bounds\n x >= 1\nGeneral\n x\nBinary\n y z", 6, '"x" cannot be 0'),
        ("c: x + y <= 1", "Bounds\n x free\nGeneral\n x y\nBinary\n z", 6, '"x" may be negative'),
        ("c: x + y <= 1", "Bounds\n x <= -1\nBinary\n x y z", 6, "negative upper bound -1"),
        ("c: x + y <= 1", "Bounds\n 0.5 <= x <= 1\nBinary\n y z\nSemis\n x", 2, '"x" is semi-continuous'),
    ],
)
def test_the_first_offence_is_named_with_its_line(constraints, rest, line, cause):
    found_line, found = refusal(lp, model(constraints, rest))
    assert found.startswith("not a packing problem") and cause in found
    assert found_line == line


def test_an_objective_with_only_losses_is_refused_with_the_remedy():
    line, cause = refusal(lp, model("x + y <= 1", objective="Minimize\n 3 x + y"))
    assert line == 1 and '"x"' in cause and "OBJSENSE MAX" in cause


def test_losing_and_fixed_variables_keep_their_names_and_cannot_be_chosen():
    text = model("c: x + y - 5 z <= 1", "Bounds\n z = 0\nBinary\n x y", "Maximize\n x - y + z")
    instance, notices = parse(lp, text)
    assert (instance.variables, instance.oversized) == (("x", "y", "z"), ("y", "z"))
    assert welfare(instance) == {"x": 1}
    assert 'worsens the objective: "y"' in notices and 'by their bounds: "z"' in notices


def test_constants_are_left_out_with_a_notice():
    text = model("x <= 1", "Bounds\n one = 1\nBinary\n x", "Maximize\n x + 5 one + 2")
    instance, notices = parse(lp, text)
    assert instance.variables == ("x",)
    assert "constant, 7," in notices and '"one"' in notices


def test_unnamed_rows_get_names_that_are_free():
    assert list(rows(parse(lp, model("x <= 1\nc1: y <= 1\nz <= 1"))[0])) == ["c1'", "c1", "c3"]


NAMES = ["x", "y", "z"]
COEFFICIENTS = st.lists(st.sampled_from([1, 2, 3, 0, 1, 2, -1]), min_size=3, max_size=3)
ROWS = st.tuples(COEFFICIENTS, st.sampled_from("LLLLLGE"), st.sampled_from([1, 2, 3, 0, -1]))
BOUNDS = st.sampled_from([(0, 1)] * 6 + [(0, 0), (0, 3), (0, 3), (1, 1), (-1, 1)])


def dot(a, x):
    return sum(p * q for p, q in zip(a, x, strict=True))


def meets(x, a, kind, b):
    return {"L": dot(a, x) <= b, "G": dot(a, x) >= b, "E": dot(a, x) == b}[kind]


def as_lp(profits, constraints, bounds):
    def terms(coefficients):
        return " ".join(f"{a:+} {name}" for a, name in zip(coefficients, NAMES, strict=True))

    senses = {"L": "<=", "G": ">=", "E": "="}
    lines = [f"r{k}: {terms(a)} {senses[kind]} {b}" for k, (a, kind, b) in enumerate(constraints)]
    limits = [f"{low} <= {name} <= {high}" for name, (low, high) in zip(NAMES, bounds, strict=True)]
    return model("\n".join(lines), "\n".join(["Bounds", *limits, "General", *NAMES]), f"max {terms(profits)}")


def as_mps(profits, constraints, bounds):
    lines = ["NAME", "OBJSENSE MAX", "ROWS", " N obj"]
    lines += [f" {kind} r{k}" for k, (_, kind, _) in enumerate(constraints)] + ["COLUMNS"]
    for j, name in enumerate(NAMES):
        lines.append(f" {name} obj {profits[j]}")
        lines += [f" {name} r{k} {a[j]}" for k, (a, _, _) in enumerate(constraints)]
    lines += ["RHS", *(f" b r{k} {b}" for k, (_, _, b) in enumerate(constraints)), "BOUNDS"]
    for name, (low, high) in zip(NAMES, bounds, strict=True):
        lines += [f" LI b {name} {low}", f" UI b {name} {high}"]
    return "\n".join([*lines, "ENDATA"])


@settings(max_examples=max(300, settings().max_examples))
@given(COEFFICIENTS, st.lists(ROWS, max_size=3), st.tuples(BOUNDS, BOUNDS, BOUNDS))
def test_an_accepted_model_keeps_its_points_and_their_values(profits, constraints, bounds):
    try:
        instance, _ = parse(lp, as_lp(profits, constraints, bounds))
    except InputError as error:
        assert "not a packing problem" in error.cause
        assert "not a packing problem" in refusal(mps, as_mps(profits, constraints, bounds))[1]
        return
    assert parse(mps, as_mps(profits, constraints, bounds))[0] == instance
    grid = product(*(range(low, high + 1) for low, high in bounds))
    stated = {x: dot(profits, x) for x in grid if all(meets(x, *row) for row in constraints)}
    kept = [j for j, name in enumerate(NAMES) if name in instance.variables]  # others are fixed or unused
    constant = sum(profits[j] * next(iter(stated))[j] for j in range(3) if j not in kept)
    names = [NAMES[j] for j in kept]
    read = {
        x: constant + dot([welfare(instance).get(name, 0) for name in names], x)
        for x in product((0, 1), repeat=len(kept))
        if all(dot([c.weights.get(name, 0) for name in names], x) <= c.capacity for c in instance.constraints)
    }
    assert read == {
        tuple(x[j] for j in kept): v for x, v in stated.items() if all(profits[j] * x[j] >= 0 for j in kept)
    }
    assert max(read.values()) == max(stated.values())


@settings(max_examples=max(300, settings().max_examples))
@given(
    COEFFICIENTS,
    st.lists(ROWS, max_size=3),
    st.tuples(*[st.sampled_from([(0, 1)] * 4 + [(0, 0), (1, 1)])] * 3),
)
def test_with_no_optimum_a_model_keeps_exactly_its_points(profits, constraints, bounds):
    source = Source("file", as_mps(profits, constraints, bounds), optimum=False)
    try:
        instance = mps.read(source)
    except InputError as error:
        assert re.search("mixe[sd] signs|can never be met", error.cause)
        return
    assert instance.variables == tuple(NAMES)
    grid = product(*(range(low, high + 1) for low, high in bounds))
    assert [x for x in grid if all(meets(x, *row) for row in constraints)] == [
        x
        for x in product((0, 1), repeat=3)
        if all(
            c.minimum <= dot([c.weights.get(name, 0) for name in NAMES], x) <= c.capacity
            for c in instance.constraints
        )
    ]


def to_highs(instance, *, integer=False):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    index = {name: k for k, name in enumerate(instance.variables)}
    values, oversized = welfare(instance), set(instance.oversized)
    for name, k in index.items():
        solver.addCol(float(values.get(name, 0)), 0, name not in oversized, 0, [], [])
        if integer:
            solver.passColName(k, name)
            solver.changeColIntegrality(k, highspy.HighsVarType.kInteger)
    for k, c in enumerate(instance.constraints):
        columns, weights = [index[name] for name in c.weights], [float(a) for a in c.weights.values()]
        solver.addRow(-highspy.kHighsInf, float(c.capacity), len(columns), columns, weights)
        if integer:
            solver.passRowName(k, c.name)
    return solver


@pytest.mark.parametrize(("reader", "name"), [(lp, "model.lp"), (mps, "model.mps")])
def test_the_example_survives_being_written_by_highs(reader, name, tmp_path):
    example, _ = parse(lp, (EXAMPLES / "model.lp").read_text())
    to_highs(example, integer=True).writeModel(str(tmp_path / name))
    instance, notices = parse(reader, (tmp_path / name).read_text())
    assert (instance.constraints, instance.agents, notices) == (example.constraints, example.agents, "")


@pytest.mark.parametrize("reader", [lp, mps, pabulib])
def test_corpus_files_have_their_published_sizes_and_lp_values(reader, corpus):
    folder = {lp: "lp", mps: "mps", pabulib: "pabulib"}[reader]
    table = csv.DictReader((corpus / "expected.tsv").read_text().splitlines(), delimiter="\t")
    expected = [row for row in table if row["file"].startswith(f"{folder}/")]
    assert expected
    for row in expected:
        text = (corpus / row["file"]).read_text(encoding="utf-8-sig")
        assert [other for other in (lp, mps, pabulib) if other.sniff(text)] == [reader]
        instance, _ = parse(reader, text)
        assert len(instance.variables) == int(row["variables"])
        assert len(instance.oversized) == int(row["oversized"])
        solver = to_highs(instance)
        solver.run()
        assert solver.getObjectiveValue() == pytest.approx(float(row["lp_value"]), rel=1e-9)


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("enigma.mps", 18, 'row "SOS0" is an equality'),
        ("evaporation_ilp.lp", 34, 'the objective has the quadratic term "Z_54_1_0 * '),
        ("exmip1.lp", 5, 'variable "COL01" is continuous'),
        ("p0033.mps", 22, 'row "R118" is a covering row'),
        ("stein27.mps", 18, 'row "A1" is a covering row'),
        ("stein27_inf.lp", 12, 'row "A1" is a covering row'),
    ],
)
def test_corpus_files_that_are_not_packing_are_refused(name, line, cause, corpus):
    text = (corpus / "not_packing" / name).read_text()
    found_line, found = refusal(lp if name.endswith(".lp") else mps, text)
    assert found_line == line and cause in found
