"""Lotteries for given chances: panels, matrices and lists."""

from fractions import Fraction

import pytest

import refimpl
from refimpl import Agent, Constraint, Instance
from tests.auditing.cases import pool, realised
from tests.auditing.test_reports import Page

GAP = Fraction(3, 10**7)
NEARLY_EVEN = {("a", "c"): (1 + GAP) / 2, ("b", "d"): (1 - GAP) / 2}


def test_identical_volunteers_may_differ_by_the_chance_tolerance():
    def finding(tolerance):
        return refimpl.audit(realised(pool(), NEARLY_EVEN), chance_tolerance=tolerance).properties[
            "equal-treatment"
        ]

    strict = finding(GAP * Fraction(999, 1000))
    assert strict.verdict == "fails" and not strict.witness["by_tie_rule"]
    assert "tie" not in strict.reason and "tolerance of 3e-7" in strict.reason
    assert finding(GAP).verdict == "holds" and "within a chance of 3e-7" in finding(GAP).reason


@pytest.mark.parametrize(("north", "verdict"), [((1, 2), "holds"), ((0, 2), "fails")])
def test_a_minimum_sets_volunteers_apart(north, verdict):
    chances = {("a", "b"): "1/2", ("a", "c"): "1/4", ("b", "d"): "1/4"}
    assert refimpl.audit(realised(pool(north), chances)).properties["equal-treatment"].verdict == verdict


def test_chances_stand_beside_the_quotas():
    audit = refimpl.audit(realised(pool(), {("a", "c"): "1/4", ("b", "c"): "3/4"}))
    size, north = (tuple(vars(limit).values()) for limit in audit.limits)
    assert size == ("size", None, None, 4, 2, 2, 2, 0, Fraction(1, 2))
    assert north == ("q", "side", "north", 2, 1, 1, 1, Fraction(1, 4), Fraction(1, 2))
    texts = Page(audit.to_html()).texts
    assert "side: north" in texts and [text for text in texts if text in list("abcd")] == list("dabc")
    assert audit.people["d"] == 0 and not audit.agents["d"].best_alone_is_exact


def test_the_floor_names_who_is_below_it():
    certificate = realised(pool(), {("a", "c"): "1/4", ("b", "d"): "3/4"})
    refimpl.audit(certificate, floor="25%").require("floor")
    finding = refimpl.audit(certificate, floor="0.3").properties["floor"]
    assert finding.witness == {"name": "a", "chance": Fraction(1, 4), "floor": Fraction(3, 10), "below": 2}
    with pytest.raises(refimpl.InputError, match="no property"):
        refimpl.audit(certificate).require("floor")


def test_nothing_about_optimality_is_claimed():
    audit = refimpl.audit(realised(pool(), NEARLY_EVEN), claimed={"a": 9})
    found = {name: finding.verdict for name, finding in audit.properties.items()}
    assert (found["vcg-prices"], found["welfare"], found["envy-free"]) == ("does not apply",) * 3
    assert found["individual-rationality"] == "fails"
    assert "best possible" not in audit.to_html() and "bundles" not in audit.to_html()


def test_without_agents_the_chances_are_those_of_the_variables():
    instance = Instance(list("ab"), [Constraint("total", {"a": 1, "b": 1}, 1, 1)], [])
    audit = refimpl.audit(realised(instance, {("a",): "1/4", ("b",): "3/4"}), floor="1/2")
    assert audit.people == audit.chances and audit.properties["floor"].witness["name"] == "a"
    assert audit.to_csv() == 'variable,chance\n"a",0.25\n"b",0.75\n'
    assert "25%" in Page(audit.to_html()).texts


@pytest.mark.parametrize(
    ("rows", "columns"), [("AB", "xy"), ("AB", ["9:00", "10:00"]), (["A:1", "B:2"], "xy")]
)
def test_the_people_of_a_matrix_are_its_rows(rows, columns):
    a, b, c, d = cells = [f"{row}:{column}" for row in rows for column in columns]
    audit = refimpl.audit(realised(Instance(cells, [], []), {(a, b): "1/2", (a, d): "1/2"}), floor="1/2")
    assert audit.people == {rows[0]: 1, rows[1]: Fraction(1, 2)} and audit.chances[c] == 0
    assert f"{rows[0]}: {columns[0]} (100%) · {columns[1]} (50%)" in Page(audit.to_html()).texts
    audit.require("floor")


def test_a_floor_that_no_lottery_could_miss_is_a_fact():
    def is_fact(instance, chances, floor):
        return refimpl.audit(realised(instance, chances), floor=floor).properties["floor"].fact

    assert is_fact(houses((2, 1)), {("Ax", "By"): 1}, 1)
    assert is_fact(pool(), NEARLY_EVEN, 0) and not is_fact(pool(), NEARLY_EVEN, "0.1")


def houses(values):
    """A and B get one each of x and y, and have the same `values` for them."""
    lines = [[f"{a}{h}" for h in "xy"] for a in "AB"] + [[f"{a}{h}" for a in "AB"] for h in "xy"]
    rows = [Constraint(str(k), dict.fromkeys(line, 1), 1, 1) for k, line in enumerate(lines)]
    agents = [Agent(a, {a + h: value for h, value in zip("xy", values, strict=True)}) for a in "AB"]
    return Instance(lines[0] + lines[1], rows, agents)


@pytest.mark.parametrize(
    ("values", "gap", "tolerance", "verdict"),
    [
        ((2, 1), 0, 0, "holds"),
        ((2, 1), GAP, 0, "fails"),
        ((2, 1), GAP, GAP, "holds"),
        ((2, 0), 0, 0, "does not apply"),  # nothing says who gets y
    ],
)
def test_envy_in_a_random_assignment(values, gap, tolerance, verdict):
    chances = {("Ax", "By"): Fraction(1 + gap, 2), ("Ay", "Bx"): Fraction(1 - gap, 2)}
    audit = refimpl.audit(realised(houses(values), chances), chance_tolerance=tolerance)
    assert audit.properties["envy-free"].verdict == verdict
