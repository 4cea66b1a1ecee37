"""Equal treatment and envy, against brute force."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, Instance
from refimpl.auditing.figures.market import market_of
from refimpl.auditing.figures.swaps import interchangeable
from refimpl.auditing.properties import envy
from tests.auditing.cases import auction_of, auctions, audited, election, packings, triangle
from tests.auditing.test_figures import subsets, value


def twins(instance):
    sets, _ = interchangeable(market_of(refimpl.solve(instance)))
    return {pair for names in sets for pair in combinations(names, 2)}


def can_swap(instance, first, second):
    """Whether some exchange of the two agents' variables keeps every feasible set and all values."""
    values = {
        a.name: {v: c for v, c in a.values.items() if v not in instance.oversized} for a in instance.agents
    }
    valued = sorted({v for own in values.values() for v in own})
    feasible = {
        frozenset(y)
        for y in subsets(valued)
        if all(value(c.weights, y) <= c.capacity for c in instance.constraints)
    }
    mine, yours = (sorted(values[a].keys() - values[b].keys()) for a, b in [(first, second), (second, first)])
    for order in permutations(yours) if len(mine) == len(yours) else ():
        swap = {v: v for v in valued} | dict(zip([*mine, *order], [*order, *mine], strict=True))
        moved = {name: {swap[v]: c for v, c in own.items()} for name, own in values.items()}
        same_values = moved == values | {first: values[second], second: values[first]}
        if same_values and {frozenset(map(swap.get, y)) for y in feasible} == feasible:
            return True
    return False


@given(packings())
def test_agents_called_interchangeable_can_be_swapped(instance):
    assert all(can_swap(instance, *pair) for pair in twins(instance))


@given(auctions())
def test_bidders_with_the_same_bids_are_interchangeable(case):
    bids, supply = case
    instance = auction_of(bids, supply)
    active = [a.name for a in instance.agents if a.values.keys() - set(instance.oversized)]
    found = twins(instance)
    assert {(a, b) for a, b in combinations(active, 2) if bids[a] == bids[b]} <= found
    if len(instance.variables) <= 8:
        assert all(can_swap(instance, *pair) for pair in found)


def two_with_own_rows(first, second):
    """Two agents have six like variables each, and their own rows exclude the given pairs."""
    names = [f"{agent}{k}" for agent in "AB" for k in range(6)]
    rows = [Constraint("all", dict.fromkeys(names, 1), 4)]
    for agent, pairs in (("A", first), ("B", second)):
        rows += [Constraint(f"{agent} {a}{b}", {agent + a: 1, agent + b: 1}, 1) for a, b in pairs.split()]
    return Instance(names, rows, [Agent(a, {f"{a}{k}": 1 for k in range(6)}) for a in "AB"])


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("01 12 23 34 45 50", "03 31 15 52 24 40", True),
        ("01 12 23 34 45 50", "01 12 20 34 45 53", False),  # a hexagon and two triangles look alike locally
        ("01 23", "45 03", True),
        ("01 23", "01 12", False),
        ("01", "", False),
    ],
)
def test_own_rows_must_match_up_to_names(first, second, same):
    assert twins(two_with_own_rows(first, second)) == ({("A", "B")} if same else set())


def test_the_tie_rule_decides_between_equal_bidders():
    offers = [(5, ["north"]), (7, ["north", "south"])]
    instance = refimpl.auction([(name, *offer) for name in "AB" for offer in offers] + [("C", 1, ["south"])])
    winners = set()
    for seed in range(8):
        audit = refimpl.audit(refimpl.solve(instance, tie_seed=seed, payments=True))
        finding = audit.properties["equal-treatment"]
        assert finding.verdict == "fails" and finding.witness["by_tie_rule"]
        assert "tie rule alone" in finding.reason and "equally well off" in finding.reason
        assert finding.witness["expected_values"] == [audit.certificate.expected_welfare, 0]
        winners.add(finding.witness["agents"][0])
    assert winners == {"A", "B"}


def test_equal_losers_are_treated_equally():
    finding = audited(refimpl.auction([("A", 1, ["x"]), ("B", 1, ["x"]), ("C", 2, ["x"])])).properties[
        "equal-treatment"
    ]
    assert finding.verdict == "holds" and "None of them ever gets anything" in finding.reason


def test_voters_with_one_ballot_must_pay_the_same():
    certificate = refimpl.solve(election(["p", "p", "pq", "", ""]))
    assert twins(certificate.instance) == {("voter 0", "voter 1")}
    assert refimpl.audit(certificate).properties["equal-treatment"].verdict == "holds"
    finding = refimpl.audit(certificate, claimed={"voter 1": "0.1"}).properties["equal-treatment"]
    assert finding.witness["agents"] == ["voter 1", "voter 0"] and not finding.witness["by_tie_rule"]
    tolerant = refimpl.audit(certificate, claimed={"voter 1": "0.1"}, tolerance="0.1")
    assert tolerant.properties["equal-treatment"].verdict == "holds"


def require_same_envy(audit, worth):
    """`worth(i, j, outcome)` is i's value for what j gets in the outcome."""
    lottery, finding = audit.certificate.lottery, audit.properties["envy-free"]
    pays = {name: one.expected_payment or 0 for name, one in audit.agents.items()}
    means = {(i, j): sum(p * worth(i, j, y) for y, p in lottery.items()) for i, j in permutations(pays, 2)}
    gains = {(i, j): v - pays[j] - audit.agents[i].expected_value + pays[i] for (i, j), v in means.items()}
    if envious := {i for (i, _), gain in gains.items() if gain > 0}:
        witness = finding.witness
        gain = witness["utility_in_their_place"] - witness["own_utility"]
        assert 0 < gain <= gains[witness["agent"], witness["envies"]]
        assert f"by {len(envious)} of" in finding.reason
    else:
        assert finding.verdict == ("holds" if any(means.values()) else "does not apply")


_payments = st.none() | st.dictionaries(st.sampled_from("AB"), st.fractions(-1, 1, max_denominator=8))


def contested_rows(instance):
    """The weights of the rows that two agents use and that no others imply, by an LP for each."""
    owner = {v: a.name for a in instance.agents for v in a.values if v not in instance.oversized}
    rows = [
        Constraint(c.name, {v: a for v, a in c.weights.items() if v in owner}, c.capacity)
        for c in instance.constraints
    ]
    for row in list(rows):
        others = [other for other in rows if other is not row]
        if refimpl.solve(Instance(owner, others, [Agent("load", row.weights)])).bound <= row.capacity:
            rows = others
    return [row.weights for row in rows if len({owner[v] for v in row.weights}) > 1]


@given(auctions(), st.booleans(), _payments)
def test_envy_in_an_auction_is_the_textbook_one_for_contested_goods(case, priced, claimed):
    instance = auction_of(*case)
    goods = contested_rows(instance)
    values = {agent.name: agent.values for agent in instance.agents}

    def worth(i, j, outcome):
        held = next((v for v in outcome if v in values[j]), None)
        wanted = [v for v in values[i] if any(v in good for good in goods)]
        fitting = [v for v in wanted if all(good.get(v, 0) <= good.get(held, 0) for good in goods)]
        return max(map(values[i].get, fitting), default=0)

    require_same_envy(refimpl.audit(refimpl.solve(instance, payments=priced), claimed=claimed), worth)


_table = st.fixed_dictionaries(
    {a: st.fixed_dictionaries(dict.fromkeys("wxyz", st.integers(1, 4))) for a in "AB"}
)


@given(_table, _table, st.fixed_dictionaries(dict.fromkeys("AB", st.integers(2, 7))), _payments)
def test_envy_in_an_assignment_keeps_to_own_capacity(values, sizes, capacities, claimed):
    def worth(i, j, outcome):
        jobs = [name[2:] for name in outcome if name[0] == j]
        return max(value(values[i], y) for y in subsets(jobs) if value(sizes[i], y) <= capacities[i])

    certificate = refimpl.solve(refimpl.assignment(values, sizes, capacities))
    require_same_envy(refimpl.audit(certificate, claimed=claimed), worth)


def test_payments_end_the_losers_envy():
    instance = refimpl.auction([("A", 5, ["x"]), ("B", 3, ["x"])])
    free = refimpl.audit(certificate := refimpl.solve(instance)).properties["envy-free"]
    chance = certificate.lottery.mean()["A:x"]
    assert free.witness == {
        "agent": "B",
        "envies": "A",
        "own_utility": 0,
        "utility_in_their_place": 3 * chance,
    }
    assert "No payments are known" in free.reason
    assert audited(instance).properties["envy-free"].verdict == "holds"
    cheap = {"A": 3 * chance - Fraction(1, 10**30)}
    assert refimpl.audit(certificate, claimed=cheap).properties["envy-free"].verdict == "fails"
    assert (
        refimpl.audit(certificate, claimed=cheap, tolerance="1e-30").properties["envy-free"].verdict
        == "holds"
    )


def test_every_loser_is_counted_as_envious():
    bids = [("A", 9, ["x"]), ("B", 3, ["x"]), ("C", 9, ["y"]), ("D", 3, ["y"])]
    certificate = refimpl.solve(refimpl.auction(bids))
    almost = 3 * certificate.lottery.mean()["C:y"] - Fraction(1, 10**9)
    finding = refimpl.audit(certificate, claimed={"C": almost}).properties["envy-free"]
    assert "by 2 of 4" in finding.reason and finding.witness["agent"] == "B"


def test_a_bundle_is_useless_only_without_a_good_that_is_contested():
    bids = [("A", 5, ["x"]), ("B", 3, ["x", "y"])]
    for more, verdict in (([], "fails"), ([("C", 1, ["y"])], "does not apply")):
        certificate = refimpl.solve(refimpl.auction(bids + more))
        assert refimpl.audit(certificate).properties["envy-free"].verdict == verdict


def test_an_overcharged_agent_envies_even_a_useless_lot():
    witness = refimpl.audit(triangle(), claimed={"A": 1, "C": "0.1"}).properties["envy-free"].witness
    assert witness == {
        "agent": "A",
        "envies": "B",
        "own_utility": Fraction(-2, 5),
        "utility_in_their_place": 0,
    }


def test_envy_that_the_greedy_choice_misses():
    """B holds all jobs. A's best of them are y and z, worth 8, though x is the densest and is worth 6."""
    values = {"A": {"x": 6, "y": 4, "z": 4}, "B": dict.fromkeys("xyz", 9)}
    sizes = {"A": {"x": 4, "y": 3, "z": 3}, "B": dict.fromkeys("xyz", 1)}
    certificate = refimpl.solve(refimpl.assignment(values, sizes, {"A": 6, "B": 3}))
    chance = certificate.lottery.mean()["B:x"]
    certificate = replace(
        certificate, lottery=refimpl.Lottery({("B:x", "B:y", "B:z"): chance, (): 1 - chance})
    )
    for price, verdict in ((7, "fails"), (8, "holds")):
        assert (
            refimpl.audit(certificate, claimed={"B": price * chance}).properties["envy-free"].verdict
            == verdict
        )


def test_envy_does_not_apply_without_a_comparison(monkeypatch):
    def reason(audit):
        assert audit.properties["envy-free"].verdict == "does not apply"
        return audit.properties["envy-free"].reason

    assert "shared" in reason(audited(election(["p", "pq"])))
    assert "fewer than two" in reason(audited(refimpl.knapsack([1], [1], 1)))
    assert "any use" in reason(refimpl.audit(triangle()))
    monkeypatch.setattr(envy, "_LOOKS", -1)
    assert "nothing is decided" in reason(audited(refimpl.auction([("A", 5, ["x"]), ("B", 3, ["x"])])))
