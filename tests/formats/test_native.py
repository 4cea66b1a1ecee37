import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.checker.errors import CheckError
from refimpl.checker.parsing import parse_instance
from refimpl.errors import InputError, LimitError, RefimplError
from refimpl.formats.native.instance import from_document, to_document
from refimpl.model.instance import Agent, Constraint, Instance
from tests.formats.saved import read, refusal, rows, values

TEXT = """{"format": "refimpl-instance",
"version": 1,
"variables": ["a",
  "b"],
"constraints": [{"name": "room",
  "weights": {"a": 0.1,
    "b": "1/3"},
  "capacity": 1e400}],
"agents": [{"name": "A", "values": {"a": "2.50", "b": 0}},
  {"name": "B", "attributes": {"age": "30"},
   "values": {"b": 7}}],
"titles": {"a": "First"}}
"""

names = st.text(min_size=1, max_size=4)
amounts = st.fractions(min_value=0, max_denominator=10**6) | st.just(Fraction(10**5000, 3))


@st.composite
def instances(draw):
    variables = draw(st.lists(names, unique=True, max_size=4))

    def sparse(entries):
        return {name: draw(entries) for name in variables if draw(st.booleans())}

    owners = st.lists(names, unique=True, max_size=3)
    return Instance(
        variables,
        [Constraint(name, sparse(amounts), draw(amounts)) for name in draw(owners)],
        [
            Agent(name, sparse(amounts), draw(st.dictionaries(names, names, max_size=2)))
            for name in draw(owners)
        ],
        titles=sparse(names),
        description=draw(st.text(max_size=3)),
    )


@given(instances(), st.booleans())
def test_round_trip(instance, escaped):
    assert from_document(to_document(instance)) == instance
    assert read(json.dumps(to_document(instance), ensure_ascii=escaped)) == instance


def test_numbers_are_exact():
    instance = read(TEXT)
    assert rows(instance) == {"room": ({"a": Fraction(1, 10), "b": Fraction(1, 3)}, 10**400)}
    assert values(instance) == {"A": {"a": Fraction(5, 2)}, "B": {"b": 7}}
    assert read(TEXT.replace(": 7", ": 1" + "0" * 5000)).agents[1].values["b"] == 10**5000


def test_empty_optional_fields_are_not_written():
    assert to_document(Instance(["a"], [], [Agent("A", {"a": "0.5"})])) == {
        "format": "refimpl-instance",
        "version": 1,
        "variables": ["a"],
        "constraints": [],
        "agents": [{"name": "A", "values": {"a": "1/2"}}],
    }


@pytest.mark.parametrize(
    "old, new, line, cause",
    [
        ("refimpl-instance", "refimpl-certificate", 1, "a certificate, not an instance"),
        ('"refimpl-instance"', "9" * 5000, 1, "not a number"),
        ('"format"', '"lottery"', 1, "a lottery, not an instance"),
        ('"version": 1', '"version": 3', 2, "version 3"),
        ('"version": 1', '"version": true', 2, '"version" must be'),
        ('"b"],', '"a"],', 4, 'two variables are named "a"'),
        ('"b"],', "2],", 4, "must be text"),
        ('"b"],', '"b",],', 4, "comma before"),
        ('"b"],', "'b'],", 4, "not valid JSON"),
        ('"b": "1/3"', '"c": "1/3"', 7, '"c", which is not a variable'),
        ('"b": "1/3"', '"a": "1/3"', 7, '"a" appears twice'),
        ('"1/3"', '"1/0"', 7, "must be written like"),
        ('"1/3"', "NaN", 7, "NaN"),
        ('"1/3"', "true", 7, "must be a number"),
        ("1e400", "-1", 8, "must not be negative"),
        ("1e400", '1, "sense": ">="', 8, '"sense" is not one of the fields'),
        (',\n  "capacity": 1e400', "", 5, 'has no "capacity"'),
        ('"B"', '"A"', 10, 'two agents are named "A"'),
        ('"30"', "30", 10, '"age" in "attributes" must be text'),
        (": 7", ": -7", 11, 'agent "B": the value of "b" is -7'),
        ('{"a": "First"}', '{"z": "First"}', 12, '"z", which is not a variable'),
        ('"First"}}', '"Fi', 12, "cut short"),
        ('"First"}}', '"First"', 12, "cut short"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_have_their_line(old, new, line, cause):
    found = refusal(TEXT.replace(old, new))
    assert found[0] == line and cause in found[1]


@pytest.mark.parametrize(
    "new", ["1e999999999", '"1e10001"', "1" * 100_001, "[" * 30 + "]" * 30, "[" * 10**6], ids=lambda s: s[:12]
)
def test_limits(new):
    assert refusal(TEXT.replace("1e400", new), LimitError)[0] == 8


def test_only_real_brackets_count_as_nesting():
    assert read(TEXT.replace("First", '\\"' + "[" * 99)).titles["a"] == '"' + "[" * 99
    assert refusal(TEXT.replace("1e400", "[" * 29 + "]" * 29), InputError)[0] == 8


def changed(value):
    """Yield `value` with one of its parts replaced, removed or added, in every way."""
    yield from (None, True, 0, 1, -1, "", "a", "B", "0.5", "-0", " 1", "1e10001", "\ud800", [], {})
    if isinstance(value, dict):
        yield value | {"other": "1"}
        for key, part in value.items():
            yield {k: v for k, v in value.items() if k != key}
            yield from (value | {key: other} for other in changed(part))
    elif isinstance(value, list):
        for k, part in enumerate(value):
            yield [*value, part]
            yield from ([*value[:k], other, *value[k + 1 :]] for other in changed(part))


def test_the_reader_and_the_checker_accept_the_same_documents():
    def accepts(parse, document):
        try:
            parse(document)
        except (RefimplError, CheckError):
            return False
        return True

    verdicts = set()
    for document in changed(to_document(read(TEXT)) | {"description": "Two"}):
        verdicts.add(ours := accepts(from_document, document))
        # A lone surrogate could not be written out again, so only the reader has to refuse it.
        assert ours == accepts(parse_instance, document) or "\\ud800" in json.dumps(document), document
    assert verdicts == {True, False}
