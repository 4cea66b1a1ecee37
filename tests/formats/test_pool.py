"""A pool and its quotas, from two sheets and from Python."""

import csv
import io
import random
import warnings

import pytest

from refimpl import InputError, Notice, RefimplError
from refimpl.formats.points.pool import read_panel
from refimpl.model.panels import panel

POOL = "id,gender,age\na,f,young\nb,f,old\nc,m,old\nd,m,old\n"
QUOTAS = "feature,value,min,max\ngender,f,1,1\ngender,m,1,2\nage,young,0,1\nage,old,1,2\n"
ROWS = {
    "size": ("abcd", 2, 2),
    "gender: f": ("ab", 1, 1),
    "gender: m": ("cd", 1, 2),
    "age: young": ("a", 0, 1),
    "age: old": ("bcd", 1, 2),
}


@pytest.fixture
def read(tmp_path):
    def read(pool=POOL, quotas=QUOTAS, size=2):
        for name, content in (("pool", pool), ("quotas", quotas)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            instance = read_panel(tmp_path / "pool", tmp_path / "quotas", size)
        return instance, " ".join(str(notice.message) for notice in caught)

    return read


def rows(instance):
    return {row.name: ("".join(row.weights), row.minimum, row.capacity) for row in instance.constraints}


def test_each_volunteer_values_its_own_seat_and_keeps_its_attributes(read):
    instance, notices = read()
    assert (rows(instance), notices) == (ROWS, "")
    assert [(agent.name, agent.values) for agent in instance.agents] == [(n, {n: 1}) for n in "abcd"]
    assert instance.agents[1].attributes == {"gender": "f", "age": "old"}


@pytest.mark.parametrize(
    ("pool", "quotas"),
    [
        (POOL, QUOTAS.replace("feature,value", "category,feature") + "Total,,3,6\n"),
        (POOL, QUOTAS.replace("feature,value,min,max", "Category,Name,Minimum,Maximum")),
        (POOL.replace(",", ";").encode("utf-16"), QUOTAS.replace(",", "\t").encode("utf-8-sig")),
        ("Volunteers\n\n" + POOL.replace("id,gender", "Person ID, GENDER ").replace(",old", ", Old"), QUOTAS),
        (POOL + "Total,,\n", QUOTAS.replace("gender,m,1,2", "Gender,m,1.0,").replace("young,0", "young,")),
        ("age,id,gender\nyoung,a,f\nold,b,f\nold,c,m\nold,d,m", QUOTAS.replace("\n", "\r\n")),
    ],
)
def test_other_ways_to_write_the_sheets(read, pool, quotas):
    assert read(pool, quotas)[0] == read()[0]


def test_what_is_interpreted_gets_a_notice(read):
    instance, notices = read("gender,age,town\nf,young,Ulm\nf,olde,Ulm\nm,old,Au\nm,,Au\n")
    assert instance.variables == ("1", "2", "3", "4")
    assert instance.agents[2].attributes == {"gender": "m", "age": "old", "town": "Au"}
    assert "numbered from 1" in notices and 'certificates too: "town"' in notices
    assert 'no quota of "age" covers the volunteers with "", "olde"' in notices


@pytest.mark.parametrize(
    ("file", "old", "new", "line", "cause"),
    [
        ("pool", "b,f", "a,f", 3, 'two volunteers are called "a"'),
        ("pool", "b,f", ",f", 3, '"id" is empty'),
        ("pool", ",age", ",years", 1, 'no column "age"'),
        ("pool", POOL[14:], "", 1, "no volunteer"),
        ("quotas", "feature,value", "what,which", 1, "header must be feature,value,min,max or"),
        ("quotas", QUOTAS[22:], "", 1, "no quota"),
        ("quotas", "gender,m", ",m", 3, '"feature" is empty'),
        ("quotas", "gender,m", "gender,F", 3, "given twice"),
        ("quotas", "m,1,2", "m,2,1", 3, "is 2, but the maximum is 1"),
        ("quotas", "m,1,2", "men,1,2", 3, '"gender: men" is 1, but the pool has none, only "f", "m"'),
        ("quotas", "m,1,2", "m,0.5,2", 3, "count of seats, not 0.5"),
        ("quotas", "m,1,2", "m,1,-2", 3, "count of seats, not -2"),
        ("quotas", "m,1,2", "m,one,2", 3, "must be written like"),
        ("quotas", "m,1,2", "m,2,2", 2, '"gender" need 3 seats, but the size is 2'),
        ("quotas", "m,1,2", "m,0,0", 2, "fill only 1, but"),
    ],
)
def test_refusals_name_the_file_line_and_cause(read, file, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(**{file: {"pool": POOL, "quotas": QUOTAS}[file].replace(old, new)})
    assert caught.value.file.endswith(file) and caught.value.line == line


def test_the_panel_is_no_larger_than_the_pool(read):
    with pytest.raises(InputError, match="that of the pool, 4, not 5"):
        read(size=5)


def test_damage_gives_an_instance_or_a_typed_error(read):
    generator, verdicts = random.Random(7), []
    for _ in range(600):
        sheets = [POOL.encode(), QUOTAS.encode()]
        k = generator.randrange(2)
        at, noise = generator.randrange(len(sheets[k])), generator.choices(b',;\n "-.019e%x\0\xff', k=2)
        rest = sheets[k][at + generator.choice([0, 1, 5, 999]) :]
        sheets[k] = sheets[k][:at] + bytes(noise[: generator.randrange(3)]) + rest
        try:
            verdicts.append(read(*sheets)[0].constraints[0].minimum == 2)
        except RefimplError as error:
            verdicts.append(False)
            assert error.file or "size" in error.cause
    assert verdicts.count(True) > 100 < verdicts.count(False)


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_python_builds_the_same_instance(read):
    by_name = {row.pop("id"): row for row in records(POOL)}
    nested = {"gender": {"f": (1, 1), "m": (1, None)}, "age": {"young": {"min": 0, "max": 1}, "old": [1, 2]}}
    other_layout = records(QUOTAS.replace("feature,value", "category,feature"))
    assert panel(records(POOL), records(QUOTAS), 2) == panel(by_name, nested, 2) == read()[0]
    assert panel(by_name, other_layout, "2") == read()[0]
    assert panel(list(by_name.values()), nested, 2).variables == ("0", "1", "2", "3")
    with pytest.warns(Notice, match='"m"'):
        panel(by_name, {"gender": {"f": (1, 1)}}, 2)


@pytest.mark.parametrize(
    ("pool", "quotas", "cause"),
    [
        (["a", "b"], {}, r"pool\[0\] must be a mapping"),
        ([{"age": "old"}, {}], {"age": {"old": (0, 1)}}, '"1" has no "age"'),
        (records(POOL), {"age": {"old": 1}}, r'quotas\["age"\]\["old"\] must have a min and a max'),
        (records(POOL), [{"age": "old"}], "must have the keys feature, value, min and max"),
    ],
)
def test_bad_data_in_python(pool, quotas, cause):
    with pytest.raises(InputError, match=cause):
        panel(pool, quotas, 1)


def test_a_public_pool(corpus):
    folder = corpus.parent / "cases" / "public"
    if not folder.is_dir():
        pytest.skip("there is no cases/public beside the corpus")
    with pytest.warns(Notice, match="numbered from 1"):
        instance = read_panel(folder / "pool_respondents.csv", folder / "pool_categories.csv", 20)
    assert [(row.minimum, row.capacity) for row in instance.constraints] == [(20, 20)] + [(9, 20)] * 4
    assert sum(len(row.weights) for row in instance.constraints) == 3 * len(instance.variables)
