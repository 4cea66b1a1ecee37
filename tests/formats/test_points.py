"""Points in every shape: JSON, sheets and .npy files, and Python's own data."""

import gzip
import io
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest

import refimpl
from refimpl import InputError, Instance, LimitError, RefimplError
from refimpl.formats.points.reading import read_point, sniff
from refimpl.formats.text.source import Source
from refimpl.model import point as points
from refimpl.model.point import point_of

Q = Fraction(1, 4)
NUMBERS = [[0.25, 0.75, 0.0], [0.75, 0.0, 0.25]]
LIST = {"Ann Lee": Q, "Bo": 3 * Q}


def cells(rows, columns):
    return {f"{r}:{c}": NUMBERS[i][j] for i, r in enumerate(rows) for j, c in enumerate(columns)}


PLAIN, LABELLED = cells("12", "123"), cells(["Ann", "Bo"], "xyz")


def npy(array, **options):
    stream = io.BytesIO()
    np.save(stream, array, **options)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "point").write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(action="ignore"):
            return read_point(tmp_path / "point")

    return read


SHAPES = [
    ('{"point": {"Ann Lee": "1/4", "Bo": 0.75}}', LIST),
    ('{"point": [0.25, 0.75], "note": "kept apart"}', {"0": Q, "1": 3 * Q}),
    (f'{{"ranks": [[1, 2]], "matrix": {NUMBERS}}}', PLAIN),
    (str(NUMBERS), PLAIN),
    ('{"point": {"Ann": {"x": 0.25}, "Bo": {"y": 1}}}', {"Ann:x": Q, "Bo:y": 1}),
    ("name,chance\nAnn Lee,0.25\nBo,0.75\n", LIST),
    ("Ann Lee,1/4\nBo,3/4\n", LIST),
    ("agent,value\nAnn Lee,25%\nBo,75 %\nTotal,100%\n", LIST),
    ("Chances for May\n\nProbability;Town;ID\n0,25;Ulm;Ann Lee\n0,75;Ulm;Bo\n", LIST),
    ("id,probability\n0,0.25\n1,0.75\n", {"0": Q, "1": 3 * Q}),
    ("chance\n0.25\n0.75\n", {"1": Q, "2": 3 * Q}),
    ("paper,reviewer,probability\nA,x,0.25\nA,y,0.75\nB,x,1\n", {"A:x": Q, "A:y": 3 * Q, "B:x": 1}),
    ("0.25,0.75,0\n0.75,0,0.25\n", PLAIN),
    ("0,25;0,75;\n0,75;;0,25\n", PLAIN),
    ("2.5e-01 7.5e-01 0.0e+00\n7.5e-01 0.0e+00 2.5e-01\n", PLAIN),
    (",0.5,0.5\n0.5,,0.5\n", {"1:1": 0, "1:2": 0.5, "1:3": 0.5, "2:1": 0.5, "2:2": 0, "2:3": 0.5}),
    ("1,0\n0,1\n", {"1:1": 1, "1:2": 0, "2:1": 0, "2:2": 1}),
    (",x,y,z\nAnn,0.25,0.75,0\nBo,0.75,0,0.25\n", LABELLED),
    ("Rooms\nwho\tx\ty\tz\nAnn\t.25\t.75\t0\nBo\t.75\t0\t.25\n", LABELLED),
    ("chance,x,y,z\nAnn,.25,.75,0\nBo,.75,0,.25\n", LABELLED),
    ('"x","y","z"\n"Ann",.25,.75,0\n"Bo",.75,0,.25\n', LABELLED),
    (",x,y,z,Total\nAnn,.25,.75,0,1\nBo,.75,0,.25,1\nTotal,1,.75,.25,2\n", LABELLED),
    ("x,who,y,z,remarks\n.25,Ann,.75,0,checked\n.75,Bo,0,.25,\n", LABELLED),
    ("x,y,z\n.25,.75,0\n.75,0,.25\n", cells("12", "xyz")),
    ("Ann,.25,.75,0\nBo,.75,0,.25\n", cells(["Ann", "Bo"], "123")),
    ("agent 1,0,1\nagent 2,1,0\n", {"agent 1:1": 0, "agent 1:2": 1, "agent 2:1": 1, "agent 2:2": 0}),
    (",0,1,2\n0,.25,.75,0\n1,.75,0,.25\n", cells("01", "012")),
    ("0,1,2\n.25,.75,0\n.75,0,.25\n", cells("12", "012")),
    ("student,101,102,103\n7,.25,.75,0\n9,.75,0,.25\n", cells("79", ["101", "102", "103"])),
]


@pytest.mark.parametrize(("text", "chances"), SHAPES)
def test_each_shape_is_read_and_recognised(read, text, chances):
    assert list(read(text).items()) == list(chances.items())
    assert list(read(text.replace("\n", "\r\n").encode("utf-16")).items()) == list(chances.items())
    assert sniff(Source("point", text))


@pytest.mark.parametrize(
    "text",
    [
        "bidder,price,items\nAnn,0.5,desk\nBo,0.25,\n",
        "probability,chosen\n0.5,a\n0.5,b\n",
        "3 10\n4 5\n6 7\n8 9\n",
        '{"format": "refimpl-certificate", "point": {"a": "1"}}',
        "Dear all,\nhere it is\n",
    ],
)
def test_other_files_are_not_taken_for_points(text):
    assert not sniff(Source("other", text))


@pytest.mark.parametrize(
    "array",
    [np.array(NUMBERS), np.asfortranarray(NUMBERS), np.array(NUMBERS, ">f4"), np.array(NUMBERS, np.float16)],
)
def test_arrays(read, array):
    assert read(npy(array)) == read(gzip.compress(npy(array))) == point_of(array) == PLAIN


def test_a_float32_means_what_it_prints(read):
    assert read(npy(np.array([0.1, 0.9], np.float32))) == {"0": Fraction(1, 10), "1": Fraction(9, 10)}
    assert read(npy(np.eye(1, dtype=bool))) == {"1:1": 1}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        ("name,chance\n", 1, "no chance below the header"),
        ("name,chance\nAnn,25\n", 2, '"Ann" is 25, but a chance lies between 0 and 1'),
        ("name,chance\nAnn,0.5\nBo,\n", 3, '"Bo" is missing'),
        ("name,chance\nAnn,0.5\nAnn,0.5\n", 3, 'on line 2 is also called "Ann"'),
        (",x,x\nAnn,0.5,0.5\n", 1, 'column is also called "x"'),
        (",x,y\nAnn,1,0\n,0,1\nCy,0,0\n", 3, "row 2 has no label"),
        (",b:c,c\na,1,0\na:b,0,1\n", None, 'two cells are named "a:b:c"'),
        ("0.5,0.5x,0\n0.5,0.5,0\n", 1, '"1:2" must be written like'),
        ("0.5,1.5\n0.5,0.5\n", 1, '"1:2" is 1.5'),
        ("0.5,0.5\nnan,0.5\n", 2, '"2:1" must be written like'),
        ("0.5,0.5,0\n0.5,0.5\n0,0,1\n", 2, "2 cells"),
        ("probability,chosen\n1,a\n", 1, "a lottery, not a point"),
        ('{"point": {\n"a": 0.5,\n"b": null}}', 3, r'point\["b"\] must be a number'),
        ('{"point": [\n[1, 0],\n[1]]}', 3, "1 entries, but another row has 2"),
        ('{"point": [\n[1, 0],\n[0,\n-3]]}', 4, "is -3"),
        ('{"point": {}}', 1, "no entries"),
        ('{"lottery": []}', None, "holds no point"),
        (npy(np.array([{"a": 1}]), allow_pickle=True), None, "holds object entries"),
        (npy(np.zeros((2, 2, 2))), None, "shape"),
        (npy(np.eye(3))[:-1], None, "cut short"),
        (npy(np.array([0.5, np.nan])), 1, "nan"),
    ],
)
def test_refusals_name_the_file_line_and_cause(read, content, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(content)
    assert (caught.value.file[-5:], caught.value.line) == ("point", line)


@pytest.mark.parametrize("content", ["1,0\n0,1\n", "[[1, 0], [0, 1]]", npy(np.eye(2))])
def test_the_number_of_entries_has_a_limit(read, monkeypatch, content):
    monkeypatch.setattr(points, "MAX_ENTRIES", 3)
    with pytest.raises(LimitError, match="limit of 3"):
        read(content)


def test_damage_gives_a_point_or_a_typed_error(read):
    generator = random.Random(6)
    for whole in [text.encode() for text, _ in SHAPES] + [npy(np.array(NUMBERS))] * 8:
        for _ in range(40):
            at, noise = (
                generator.randrange(len(whole)),
                bytes(generator.choices(b',;\n "[]{}:-.019e%x\xff', k=2)),
            )
            damaged = (
                whole[:at] + noise[: generator.randrange(3)] + whole[at + generator.choice([0, 1, 5, 999]) :]
            )
            try:
                point = read(damaged)
            except RefimplError as error:
                assert error.file
            else:
                assert point.implied_instance().variables == tuple(point)


def test_python_shapes():
    rows = {"Ann": dict(zip("xyz", NUMBERS[0], strict=True)), "Bo": dict(zip("xyz", NUMBERS[1], strict=True))}
    assert point_of(NUMBERS) == PLAIN
    assert point_of(rows) == point_of({(r, c): x for r in rows for c, x in rows[r].items()}) == LABELLED
    assert point_of({7: 0.25}) == {"7": Q}


def test_tables_of_other_libraries():
    assert point_of(pytest.importorskip("scipy.sparse").csr_matrix(NUMBERS)) == PLAIN
    assert point_of(pytest.importorskip("pandas").DataFrame(NUMBERS, ["Ann", "Bo"], list("xyz"))) == LABELLED


def bounds(instance):
    return {row.name: (row.minimum, row.capacity) for row in instance.constraints}


def test_the_implied_instance_keeps_each_sum_between_its_floor_and_ceiling():
    instance = point_of([[1 / 3, 2 / 3], [0.9, 0.5], [0, -1e-17]]).implied_instance()
    rows = {"row 1": (1, 1), "row 2": (1, 2), "row 3": (0, 0)}
    assert bounds(instance) == rows | {"column 1": (1, 2), "column 2": (1, 2)}
    assert instance.agents == ()
    assert bounds(point_of([0.333] * 3).implied_instance()) == {"total": (0, 1)}
    assert bounds(point_of([0.333] * 3).implied_instance(Fraction(1, 1000))) == {"total": (1, 1)}


@pytest.mark.parametrize(
    ("variables", "chances"),
    [
        (sorted(PLAIN, reverse=True), PLAIN),
        (refimpl.assignment(np.ones((2, 3))).variables, cells("01", "012")),
        (list(LABELLED), LABELLED),
        (["2:3", "1:1", "1:2", "2:1"], {name: x for name, x in PLAIN.items() if x}),
        (list("abcdef"), dict(zip("abcdef", PLAIN.values(), strict=True))),
    ],
)
def test_a_matrix_without_labels_takes_the_names_of_an_instance(variables, chances):
    assert point_of(NUMBERS).on(Instance(variables, [], [])) == chances


def test_labels_match_across_letter_case_and_underscores():
    assert point_of(LIST).on(Instance(["bo", "Ann_Lee", "Cy"], [], [])) == {"Ann_Lee": Q, "bo": 3 * Q}


@pytest.mark.parametrize(
    ("data", "variables", "cause"),
    [
        (LIST, ["Ann Lee"], 'names "Bo", but'),
        ({"a": 0, "A": 1}, ["a"], 'names "A", but'),
        ({"ab": 1}, ["Ab", "aB"], 'names "ab", but'),
        ([0.5, 0.5], list("abc"), "2 entries and no labels, but the instance has 3"),
        (NUMBERS, [f"{r}:{c}" for r in "abc" for c in "xy"], "2 × 3, but the instance has one of 3 × 2"),
    ],
)
def test_a_point_that_does_not_fit(data, variables, cause):
    with pytest.raises(InputError, match=cause):
        point_of(data).on(Instance(variables, [], []))
