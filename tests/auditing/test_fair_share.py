from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, Instance
from refimpl.auditing.figures import agents
from refimpl.auditing.properties import fair_share
from tests.auditing.cases import election, realised, triangle
from tests.auditing.test_figures import subsets, value
from tests.formats.saved import read

_ballots = st.lists(st.frozensets(st.sampled_from("pqr")), min_size=1, max_size=6).map(
    lambda b: [*b, "p", "p"]
)
FEASIBLE = [y for y in subsets("pqr") if value({"p": 2, "q": 2, "r": 3}, y) <= 4]


def finding_for(certificate, **options):
    return refimpl.audit(certificate, **options).properties["fair-share"]


@given(_ballots, st.lists(st.sampled_from(FEASIBLE), min_size=1, max_size=6))
def test_the_verdict_follows_the_definition(ballots, outcomes):
    ballots = list(map(frozenset, ballots))
    short = [
        f"voter {k}"
        for k, ballot in enumerate(ballots)
        if Fraction(sum(len(ballot & set(y)) for y in outcomes), len(outcomes))
        < Fraction(ballots.count(ballot), len(ballots)) * max(len(ballot & set(y)) for y in FEASIBLE)
    ]
    finding = finding_for(realised(election(ballots), [(y, Fraction(1, len(outcomes))) for y in outcomes]))
    assert finding.verdict == ("fails" if short else "holds") and not finding.fact
    if short:
        assert finding.witness["voters_short"] == len(short) and set(finding.witness["agents"]) <= set(short)


@given(_ballots)
def test_a_random_dictator_passes(ballots):
    favourites = [max(FEASIBLE, key=lambda y, b=ballot: len(set(b) & set(y))) for ballot in ballots]
    certificate = realised(election(ballots), [(y, Fraction(1, len(ballots))) for y in favourites])
    assert finding_for(certificate).verdict == "holds"


def test_a_small_group_stays_off_the_page():
    instance = election(["pq"] * 9 + ["r"] * 3)
    certificate = realised(instance, {("p", "q"): 1})
    assert finding_for(certificate).witness == {
        "agents": ["voter 10", "voter 11", "voter 9"],
        "ballot": ["r"],
        "expected_value": 0,
        "best_alone": 1,
        "fair_share": Fraction(1, 4),
        "voters_short": 3,
    }
    for least, shown in ((3, True), (4, False)):
        page = refimpl.audit(certificate, min_group=least).to_html()
        assert ("the 3 who chose" in page) == shown and "voter 9" not in page


def test_private_goods_have_no_fair_share():
    assert finding_for(triangle()).verdict == "does not apply"


@pytest.mark.parametrize(
    ("steps", "due", "verdict"),
    [
        (0, 40, "fails"),
        (0, "96.5", "does not apply"),
        (0, 97, "holds"),
        (10**6, 96, "holds"),
        (10**6, "95.9", "fails"),
    ],
)
def test_a_bound_decides_only_on_its_own_side(monkeypatch, steps, due, verdict):
    """The best is 96, as even sizes never fill 97. Half of the voters expect half of `due`."""
    monkeypatch.setattr(agents, "_STEPS", 0)
    monkeypatch.setattr(agents, "_LEAST_STEPS", 0)
    monkeypatch.setattr(fair_share, "_STEPS", steps)
    sizes = {f"p{size}": size for size in range(10, 34, 2)}
    voters = [Agent(name, sizes if name in "AB" else {}) for name in "ABCD"]
    chance = Fraction(due) / 2 / 90
    chances = {("p28", "p30", "p32"): chance, (): 1 - chance}
    audit = refimpl.audit(realised(Instance(sizes, [Constraint("c", sizes, 97)], voters), chances))
    assert not audit.agents["A"].best_alone_is_exact and audit.properties["fair-share"].verdict == verdict


@st.composite
def budgets(draw):
    """Return costs, a budget and ballots with points. The ballots are often disjoint, or alike."""
    costs = dict(zip("pqrst", draw(st.lists(st.integers(1, 6), min_size=2, max_size=5)), strict=False))
    kinds = st.dictionaries(
        st.sampled_from(sorted(costs)), st.integers(1, draw(st.integers(1, 3))), min_size=1
    )
    ballots = draw(
        st.lists(st.sampled_from(draw(st.lists(kinds, min_size=1, max_size=3))), min_size=1, max_size=6)
    )
    return costs, draw(st.integers(1, 9)), draw(st.sampled_from([ballots, [{p: 1} for p in costs]]))


def pabulib(costs, budget, ballots):
    plain = all(set(ballot.values()) == {1} for ballot in ballots)
    lines = ["META", "key;value", f"budget;{budget}", f"vote_type;{'approval' if plain else 'scoring'}"]
    lines += ["PROJECTS", "project_id;cost", *(f"{p};{cost}" for p, cost in costs.items())]
    lines += ["VOTES", "voter_id;vote" + ";points" * (not plain)]
    for k, ballot in enumerate(ballots):
        lines.append(f"{k};{','.join(ballot)}" + f";{','.join(map(str, ballot.values()))}" * (not plain))
    return read("\n".join(lines) + "\n")


@given(budgets(), st.data())
def test_every_pabulib_budget_is_judged_as_brute_force_would(case, data):
    """Every set of voters who agree on all that is affordable is tried, not only the largest."""
    costs, budget, ballots = case
    feasible = [y for y in subsets(list(costs)) if value(costs, y) <= budget]
    instance = pabulib(*case)
    drawn = data.draw(st.lists(st.sampled_from(feasible), min_size=1, max_size=5))
    worth = [[value(ballot, y) for y in feasible] for ballot in ballots]
    for certificate in (
        refimpl.solve(instance),
        realised(instance, [(y, Fraction(1, len(drawn))) for y in drawn]),
    ):
        expects = [sum(p * value(ballot, y) for y, p in certificate.lottery.items()) for ballot in ballots]
        short = {
            i
            for group in subsets(range(len(ballots)))
            for i in group
            if all(worth[i] == worth[k] for k in group)
            and expects[i] * len(ballots) < len(group) * max(worth[i])
        }
        finding = finding_for(certificate)
        assert finding.verdict == ("fails" if short else "holds")
        assert not short or finding.witness["voters_short"] == len(short)
