"""What is not a certificate, and how the message finds the place."""

import pickle
from fractions import Fraction

import pytest

from refimpl import checker
from refimpl.errors import InputError
from refimpl.model import numbers
from tests.checker.building import alpha_proof, budget, status, triangle
from tests.checker.corrupting import changed, without


def complaint(document, given=None):
    with pytest.raises(checker.Malformed) as caught:
        checker.verify(document, given)
    assert caught.value.exit_status == 2
    return caught.value.cause


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ((), [], "expected an object, not a list"),
        ((), {}, '"format" must be "refimpl-certificate", but is missing'),
        (
            ("format",),
            "refimpl-instance",
            '"format" must be "refimpl-certificate", but is "refimpl-instance"',
        ),
        (("version",), 3, '"version" must be 1 or 2, the only ones that this checker knows, but is 3'),
        (("version",), "1", '"version" must be 1 or 2, the only ones that this checker knows, but is "1"'),
        (("alpha",), 2, '"alpha": expected a number written as text, like "3" or "1/4", not a JSON number'),
        (("payments",), None, '"payments": expected an object, not null'),
        (
            ("lottery", 1, "chosen"),
            ["dam", "dam"],
            '"lottery": outcome 2: "chosen": the name "dam" appears twice',
        ),
        (("lottery", 0, "chosen"), ["dam", "zoo"], '"lottery": outcome 1: "chosen": "zoo" is not a variable'),
        (("lottery", 0, "chosen"), "dam", '"lottery": outcome 1: "chosen": expected a list, not "dam"'),
        (("relaxation", "duals", "dam"), "0", '"relaxation": "duals": "dam" is not a constraint'),
        (("instance", "variables"), ["a", "b", "b"], '"instance": "variables": the name "b" appears twice'),
        (("instance", "agents", 1), {}, '"instance": "agents": entry 2: the field "name" is missing'),
        (
            ("instance", "constraints", 1, "sense"),
            ">=",
            '"instance": "constraints": "land": "sense" is not a field of this format',
        ),
        (
            ("instance", "agents", 2, "values", "pool"),
            "-0.5",
            '"instance": "agents": "east": "values": "pool": -1/2 is negative, '
            "which a packing problem does not allow",
        ),
        (
            ("instance", "constraints", 1, "capacity"),
            4.0,
            '"instance": "constraints": "land": "capacity": '
            'expected a number like "3", "0.25", "1e-9" or "1/4", not a Python float',
        ),
        (
            ("instance", "agents", 0, "attributes"),
            {1: "x"},
            '"instance": "agents": "north": "attributes": expected text, not a JSON number',
        ),
        (
            ("payments", "west", "proof"),
            {"same_as": "west"},
            '"payments": "west" is "same_as" "west", who has no "point" and "duals"',
        ),
        (
            ("payments", "west", "proof"),
            "trust",
            '"payments": "west": "proof": expected an object or "relaxation", not "trust"',
        ),
        (
            ("alpha_proof",),
            alpha_proof([]) | {"kind": "greedy"},
            '"alpha_proof": "kind" must be "local-ratio", the only kind that this checker knows',
        ),
    ],
)
def test_the_message_leads_to_the_fault(path, value, cause):
    assert complaint(changed(budget(), path, value)) == cause


def test_missing_parts():
    assert complaint(without(budget(), ("payments", "east"))) == '"payments": agent "east" has no entry'
    assert complaint(without(budget(), ("lottery",))) == 'the field "lottery" is missing'
    assert complaint(without(budget(), ("version",))).endswith("but is missing")


def test_a_fault_of_the_given_instance_is_not_blamed_on_the_certificate():
    assert complaint(budget(), budget()).startswith('the given instance: "format" must be "refimpl-instance"')
    assert complaint(budget(), {}).startswith("the given instance")


def test_names_stay_text_and_short():
    def shown(name):
        return complaint(changed(triangle(), ("relaxation", "point", name), "0")).split(": ")[-1]

    assert shown("é\x1b[2J\n\u202e\ud800") == r'"é\x1b[2J\n\u202e\ud800" is not a variable'
    assert shown("n" * 80) == f'"{"n" * 80}" is not a variable'
    assert shown("n" * 81) == f'"{"n" * 80}..." is not a variable'


def test_data_built_in_memory_may_hold_tuples():
    assert status(changed(triangle(), ("lottery", 0, "chosen"), ("a",))) == 0


SPELLINGS = "7|+7|007|14/2|-0|-0.0|7.|.5|0.25|1e2|1E+2|25e-2|2.50e01|1e0|-1e-2|-1/2|0/5"
MISSPELLINGS = "|.|e1|1e|1/0|1/-2|1/2/3|1.5/2|1_0| 1|1\n|٣|0x1|1,5|nan|--1"


@pytest.mark.parametrize("text", f"{SPELLINGS}|{MISSPELLINGS}".split("|"))
def test_the_grammar_of_an_instances_numbers_is_the_readers(text):
    document = triangle()
    document["instance"]["constraints"].append({"name": "idle", "weights": {}, "capacity": text})
    try:
        value = numbers.non_negative(text, "it")
    except InputError:
        assert status(document) == 2
    else:
        assert (
            status(document, changed(document["instance"], ("constraints", 3, "capacity"), Fraction(text)))
            == 0
        )
        assert value == Fraction(text)


@pytest.mark.parametrize("part", ["constraints", "agents"])
def test_a_second_part_of_the_same_name_cannot_hide_the_first(part):
    document = triangle()
    document["instance"][part].append(document["instance"][part][0])
    assert complaint(document).endswith("appears twice")


def test_a_description_is_text():
    assert complaint(changed(budget(), ("instance", "description"), [])).endswith("expected text, not a list")


def test_an_unknown_field_may_come_first():
    assert status({"note": 1} | triangle()) == 0


def test_errors_can_cross_between_processes():
    copy = pickle.loads(pickle.dumps(checker.Malformed("why", line=3)))
    assert (type(copy), copy.cause, copy.line) == (checker.Malformed, "why", 3)


@pytest.mark.parametrize("agent", ["A", "B", "C"])
@pytest.mark.parametrize("other", ["nobody", "itself"])
def test_same_as_must_lead_to_a_pair(agent, other):
    proof = {"same_as": agent if other == "itself" else other}
    cause = complaint(changed(triangle(payments=True), ("payments", agent, "proof"), proof))
    assert cause.endswith('who has no "point" and "duals"')
