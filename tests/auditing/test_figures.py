"""Each agent's figures, the spread and the search, against their definitions."""

import statistics
from fractions import Fraction
from itertools import combinations

from hypothesis import example, given
from hypothesis import strategies as st

import refimpl
from refimpl.auditing.figures import agents
from refimpl.auditing.figures.search import best_set
from refimpl.auditing.figures.spread import spread_of
from tests.auditing.cases import ROOT, packings


def subsets(things):
    return [chosen for size in range(len(things) + 1) for chosen in combinations(things, size)]


def value(numbers, chosen):
    return sum(numbers.get(name, 0) for name in chosen)


@given(packings())
@example(refimpl.read_instance(ROOT / "examples" / "budget.pb"))
def test_figures_follow_their_definitions(instance):
    certificate = refimpl.solve(instance, payments=True)
    audit, lottery = refimpl.audit(certificate), certificate.lottery
    feasible = [
        y
        for y in subsets(instance.variables)
        if all(value(c.weights, y) <= c.capacity for c in instance.constraints)
    ]
    charges = {y: certificate.charges(y) for y in lottery}
    for agent in instance.agents:
        pays = {y: charges[y].get(agent.name, 0) for y in lottery}
        mean = sum(p * value(agent.values, y) for y, p in lottery.items())
        payment = sum(p * pays[y] for y, p in lottery.items())
        best = max(value(agent.values, y) for y in feasible)
        assert vars(audit.agents[agent.name]) == {
            "expected_value": mean,
            "chance_of_nothing": sum(p for y, p in lottery.items() if not value(agent.values, y)),
            "expected_payment": payment,
            "worst_payment": max(pays.values()),
            "expected_utility": mean - payment,
            "best_alone": best,
            "best_alone_is_exact": True,
            "share_of_best": mean / best if best else None,
        }
    assert audit.chances == {v: sum(p for y, p in lottery.items() if v in y) for v in instance.variables}
    audit.require("vcg-prices", "individual-rationality", "no-subsidy")


def test_unknown_payments_are_not_zero():
    (figures,) = refimpl.audit(refimpl.solve(refimpl.knapsack([1], [1], 1))).agents.values()
    assert (figures.expected_payment, figures.worst_payment, figures.expected_utility) == (None, None, None)


@given(
    st.lists(
        st.tuples(st.integers(1, 20), st.dictionaries(st.integers(0, 2), st.integers(1, 6))), max_size=8
    ),
    st.lists(st.integers(6, 14), min_size=3, max_size=3),
)
@example([(1, {0: 3})] * 3, [6, 6, 6])
def test_the_search_brackets_the_best_and_finds_it_in_time(options, limits):
    best = max(
        sum(worth for worth, _ in chosen)
        for chosen in subsets(options)
        if all(sum(column.get(row, 0) for _, column in chosen) <= limits[row] for row in range(3))
    )
    assert best_set(options, limits, 10_000) == (best, best)
    for steps in (0, 3):
        low, high = best_set(options, limits, steps)
        assert low <= best <= high


def test_a_search_that_gives_up_is_marked(monkeypatch):
    monkeypatch.setattr(agents, "_STEPS", 1000)
    sizes = {f"p{k}": 2 * k + 100 for k in range(40)}  # even sizes never fill an odd capacity
    instance = refimpl.Instance(sizes, [refimpl.Constraint("c", sizes, 2001)], [refimpl.Agent("A", sizes)])
    audit = refimpl.audit(refimpl.solve(instance))
    assert (audit.agents["A"].best_alone, audit.agents["A"].best_alone_is_exact) == (2001, False)
    assert "only an upper bound" in audit.to_html()


@given(st.lists(st.fractions(0, 5, max_denominator=4), min_size=1, max_size=7))
def test_the_spread(values):
    n, whole = len(values), sum(values)
    gaps = sum(abs(a - b) for a in values for b in values)
    assert vars(spread_of(values)) == {
        "least": min(values),
        "median": statistics.median(values),
        "mean": Fraction(whole, n),
        "most": max(values),
        "gini": gaps / (2 * n * whole) if whole else None,
        "with_no_chance": values.count(0),
    }
