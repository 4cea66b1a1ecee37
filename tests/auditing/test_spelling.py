"""Every verdict depends on the problem, and not on how its rows or its file are written."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, Instance
from refimpl.auditing.figures import facets, region
from tests.auditing.cases import auction_of, auctions, packings, pool, realised, saved

_factors = st.sampled_from([1, 2, 7, Fraction(1, 3)])


def scaled(row, factor):
    weights = {name: factor * weight for name, weight in row.weights.items()}
    return Constraint(row.name, weights, factor * row.capacity, factor * row.minimum)


def summed(first, second):
    weights = {v: first.weights.get(v, 0) + second.weights.get(v, 0) for v in first.weights | second.weights}
    return Constraint("sum", weights, first.capacity + second.capacity)


@st.composite
def respelled(draw, instance):
    """The same problem with idle, repeated, implied, rescaled, reordered and renamed rows."""
    rows = list(instance.constraints)
    for weights in draw(st.lists(st.dictionaries(st.sampled_from(instance.variables), _factors), max_size=2)):
        rows.append(Constraint("idle", weights, sum(weights.values()) + draw(st.integers(0, 1))))
    if rows:
        some = st.sampled_from(list(rows))
        rows += draw(st.lists(some | st.builds(summed, some, some), max_size=3))
    rows = [scaled(row, draw(_factors)) for row in draw(st.permutations(rows))]
    kinds = st.sampled_from(["item", "good", "job", "bidder", "budget"])
    rows = [Constraint(f"{draw(kinds)} {k}", r.weights, r.capacity, r.minimum) for k, r in enumerate(rows)]
    return Instance(instance.variables, rows, instance.agents)


@given(packings() | auctions().map(lambda case: auction_of(*case)), st.booleans(), st.data())
def test_no_finding_depends_on_the_rows_spelling(instance, payments, data):
    certificate = refimpl.solve(instance, payments=payments)
    other = refimpl.solve(data.draw(respelled(instance)), payments=payments)
    if payments:  # alpha may follow the spelling, so carry over the lottery with its proofs
        loss = certificate.alpha * (1 + certificate.epsilon)
        other = replace(
            other, payments={a: replace(p, expected=p.price / loss) for a, p in other.payments.items()}
        )
    other = replace(other, alpha=certificate.alpha, lottery=certificate.lottery)
    first, second = (refimpl.audit(one, floor="1/10", min_group=2) for one in (certificate, other))
    assert first.properties == second.properties and first.agents == second.agents


@given(st.sampled_from([(0, 2), (1, 1), (1, 2)]), st.sampled_from(["1/2", "1/3"]), st.data())
def test_nor_for_a_panel(north, chance, data):
    chances = {("a", "c"): chance, ("b", "d"): 1 - Fraction(chance)}
    first, second = (
        refimpl.audit(realised(one, chances), floor="1/2")
        for one in (pool(north), data.draw(respelled(pool(north))))
    )
    assert first.properties == second.properties


@st.composite
def with_minimums(draw):
    """Return an instance whose rows some outcomes keep, often exactly, and a lottery of those."""
    names = "abcde"
    outcomes = draw(st.lists(st.frozensets(st.sampled_from(names)), min_size=1, max_size=3, unique=True))
    rows = []
    for k, members in enumerate(draw(st.lists(st.sets(st.sampled_from(names), min_size=1), max_size=4))):
        loads = [len(members & outcome) for outcome in outcomes]
        rows.append(
            Constraint(f"r{k}", dict.fromkeys(members, 1), max(loads) + draw(st.integers(0, 1)), min(loads))
        )
    owners = draw(st.sampled_from([names, ["ab", "cd", "e"]]))
    agents = [Agent(own, dict.fromkeys(own, 1)) for own in owners]
    return Instance(list(names), rows, agents), {tuple(y): Fraction(1, len(outcomes)) for y in outcomes}


@st.composite
def implied_row(draw, instance):
    """Add some rows and subtract others, then let 0 <= x <= 1 absorb the negative weights."""
    weights, least, most = dict.fromkeys(instance.variables, 0), 0, 0
    for row in instance.constraints:
        sign = draw(st.sampled_from([-1, 0, 1]))
        low, high = sorted([sign * row.minimum, sign * row.capacity])
        weights = {v: a + sign * row.weights.get(v, 0) for v, a in weights.items()}
        least, most = least + low, most + high
    raised = {v: max(a, 0) + draw(st.sampled_from([0, 0, 0, 1])) for v, a in weights.items()}
    return Constraint("implied", raised, most + sum(raised.values()) - sum(weights.values()), max(least, 0))


@given(with_minimums(), st.data())
def test_nor_where_minimums_imply_a_row(case, data):
    instance, chances = case
    longer = Instance(
        instance.variables, [*instance.constraints, data.draw(implied_row(instance))], instance.agents
    )
    first, second = (
        refimpl.audit(realised(one, chances)).properties for one in (instance, data.draw(respelled(longer)))
    )
    assert first["equal-treatment"] == second["equal-treatment"]
    assert {first["envy-free"].verdict, second["envy-free"].verdict} != {"holds", "fails"}


def quotas(north):
    rows = [("size", "abcd", 2, 2), ("f", "ab", 1, 1), ("m", "cd", 1, 1), ("north", "acd", 2, north)]
    constraints = [Constraint(name, dict.fromkeys(who, 1), *limits) for name, who, *limits in rows]
    return Instance(list("abcd"), constraints, [Agent(v, {v: 1}) for v in "abcd"])


UNEVEN = {("a", "c"): "1/2", ("a", "d"): "2/5", ("b", "d"): "1/10"}


@pytest.mark.parametrize("north", [0, 1])
def test_an_idle_quota_hides_no_unequal_treatment(north):
    finding = refimpl.audit(realised(quotas(north), UNEVEN)).properties["equal-treatment"]
    assert finding.verdict == "fails" and finding.witness["agents"] == ["a", "b"]


def test_past_the_limit_under_minimums_nothing_holds(monkeypatch):
    monkeypatch.setattr(region, "_LOOKS", 0)
    finding = refimpl.audit(realised(quotas(1), UNEVEN)).properties["equal-treatment"]
    assert finding.verdict == "does not apply" and "limit" in finding.reason


def test_past_the_limit_on_facets_nothing_holds(monkeypatch):
    rows = [Constraint(a + b, {a: 1, b: 1}, 1) for a, b in combinations("abc", 2)]
    instance = Instance(list("abc"), rows, [Agent(v, {v: 1}) for v in "abc"])
    monkeypatch.setattr(facets, "_LOOKS", -(10**6))
    found = refimpl.audit(refimpl.solve(instance)).properties
    for name in ("equal-treatment", "envy-free"):
        assert found[name].verdict == "does not apply" and "limit" in found[name].reason


def verdicts(path):
    audit = refimpl.audit(refimpl.solve(refimpl.read_instance(path), payments=True))
    return {name: finding.verdict for name, finding in audit.properties.items()}


@pytest.mark.parametrize(
    "row", ["", "power: A + B + 2 C <= 1000", "screen: C <= 1", "implied: A + B + 2 C <= 3.5"]
)
def test_a_row_that_never_binds_hides_no_envy(tmp_path, row):
    rows = f" seat: 3 A + 3 B + 2 C <= 6\n {row}\n"
    model = f"Maximize\n v: 7 A + 3 B + 2.2 C\nSubject To\n{rows}Binary\n A B C\nEnd\n"
    sheet = (
        "bidder,price,items\nsupply,,6 x seat + screen\nA,7,3 x seat\nB,3,3 x seat\nC,2.2,2 x seat + screen\n"
    )
    found = verdicts(saved(tmp_path, model, "model.lp"))
    assert found["envy-free"] == "fails" and found == verdicts(saved(tmp_path, sheet, "bids.csv"))


def files(bids):
    """Write bids (bidder, goods) as a sheet and for CATS, and if each bidder has one, as LP and MPS."""
    ids = range(len(bids))
    price = [10 * len(goods) + 1 + 1 / 2**k for k, (_, goods) in enumerate(bids)]  # so that few sums tie
    sheet = [
        f"{k},b{who},{price[k]},{' + '.join(f'g{g}' for g in goods)}" for k, (who, goods) in enumerate(bids)
    ]
    yield "bids.csv", ["id,bidder,price,items", *sheet]
    cats = [f"{k} {price[k]} {' '.join(map(str, goods))} {4 + who} #" for k, (who, goods) in enumerate(bids)]
    yield "cats.txt", ["goods 4", f"bids {len(bids)}", "dummy 5", *cats]
    if len({who for who, _ in bids}) == len(bids):
        users = {g: [k for k in ids if g in bids[k][1]] for g in range(4)}
        rows = [f" r{g}: {' + '.join(f'x{k}' for k in users[g])} <= 1" for g in users if users[g]]
        objective = " + ".join(f"{price[k]} x{k}" for k in ids)
        yield (
            "model.lp",
            ["Maximize", objective, "Subject To", *rows, "Binary", *(f" x{k}" for k in ids), "End"],
        )
        mps = ["NAME", "OBJSENSE", " MAX", "ROWS", " N v", *(f" L r{g}" for g in users), "COLUMNS"]
        for k in ids:
            mps += [f" x{k} v {price[k]}", *(f" x{k} r{g} 1" for g in bids[k][1])]
        mps += ["RHS", *(f" b r{g} 1" for g in users), "BOUNDS", *(f" BV b x{k}" for k in ids), "ENDATA"]
        yield "model.mps", mps


_bids = st.tuples(st.integers(0, 4), st.frozensets(st.integers(0, 3), min_size=1, max_size=3))


@pytest.mark.filterwarnings("ignore::refimpl.Notice")
@given(bids=st.lists(_bids, min_size=2, max_size=5, unique=True))
def test_the_same_auction_in_each_format(tmp_path_factory, bids):
    folder = tmp_path_factory.getbasetemp()
    first, *others = (verdicts(saved(folder, "\n".join(lines) + "\n", name)) for name, lines in files(bids))
    assert others == [first] * len(others)
