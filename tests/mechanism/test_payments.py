import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, Instance
from refimpl.formats.native.certificate import to_document
from refimpl.mechanism import payments
from tests import naive


def worth(agent, outcome):
    return sum(agent.values.get(v, 0) for v in outcome)


@pytest.fixture
def lps(monkeypatch):
    """The LPs that were solved for prices."""
    calls = []
    for solver in (payments.Refill, payments.Repricer):
        monkeypatch.setattr(solver, "after", lambda *a, after=solver.after: calls.append(a) or after(*a))
    return calls


def test_the_triangle():
    certificate = refimpl.solve(naive.triangle(), "1/4", payments=True)
    assert {name: p.price for name, p in certificate.payments.items()} == {"A": 0, "B": 0.5, "C": 0.5}
    assert certificate.charges(["b"]) == {"B": 1}
    assert certificate.charges(["a"]) == certificate.charges([]) == {}
    with pytest.raises(refimpl.InputError, match="no variable"):
        certificate.charges(["z"])
    with pytest.raises(refimpl.InputError, match="--payments"):
        refimpl.solve(naive.triangle()).charges(["a"])


@given(naive.instances(max_size=4))
def test_prices_are_vcg_and_no_outcome_overcharges(instance):
    certificate = refimpl.solve(instance, payments=True)
    refimpl.check(certificate)
    value, point = certificate.relaxation.value, certificate.relaxation.point
    for agent in instance.agents:
        payment = certificate.payments[agent.name]
        gain = sum(agent.values.get(v, 0) * x for v, x in point.items())
        assert payment.price == naive.lp_value(instance, without=agent.name) - (value - gain)
        charges = {y: certificate.charges(y).get(agent.name, 0) for y in certificate.lottery}
        assert all(0 <= charge <= worth(agent, y) for y, charge in charges.items())
        assert sum(p * charges[y] for y, p in certificate.lottery.items()) == payment.expected


@st.composite
def lies(draw):
    """A true instance, and the one in which its first agent misreports."""
    truth = draw(naive.instances(max_size=4))
    liar, *others = truth.agents
    factors = st.sampled_from([0, Fraction(1, 2), Fraction(9, 10), 1, Fraction(11, 10), 2])
    report = {
        v: liar.values.get(v, 0) * draw(factors) + draw(st.sampled_from([0, 0, 1])) for v in truth.variables
    }
    return truth, Instance(truth.variables, truth.constraints, [Agent(liar.name, report), *others])


def profit(lie, lottery_for):
    """What the lie adds to the liar's expected utility, with charges taken outcome by outcome."""
    liar = lie[0].agents[0]

    def utility(instance):
        certificate = refimpl.solve(instance, "1/10", payments=True)
        lottery = lottery_for(certificate).items()
        return sum(p * (worth(liar, y) - certificate.charges(y).get(liar.name, 0)) for y, p in lottery)

    return utility(lie[1]) - utility(lie[0])


def exact_lottery(certificate):
    return certificate.lottery


def approximate_lottery(certificate):
    verifier = refimpl.verifier_for(certificate.instance)
    return refimpl.approximate(certificate.relaxation.point, verifier, certificate.epsilon, method="rounded")


@given(lies())
@settings(max_examples=max(300, settings().max_examples))
def test_no_lie_pays(lie):
    assert profit(lie, exact_lottery) <= 0


def test_a_lie_pays_if_algorithm_1_stands_in_for_the_exact_decomposition():
    search = settings(max_examples=20_000, derandomize=True, phases=["generate"])
    lie = find(
        lies(), lambda lie: profit(lie, approximate_lottery) > 0, settings=search, random=random.Random(0)
    )
    assert profit(lie, exact_lottery) <= 0 < profit(lie, approximate_lottery)


def test_no_lp_is_solved_for_a_loser(lps):
    certificate = refimpl.solve(naive.random_auction(random.Random(2), 40, 12, range(1, 99)), payments=True)
    winners = {v.upper() for v in certificate.relaxation.point}
    assert 0 < len(lps) <= len(winners) < 20
    assert all(
        (p.price, p.proof) == (0, None) for name, p in certificate.payments.items() if name not in winners
    )


def test_identical_agents_share_one_lp_and_one_proof(lps, tmp_path):
    voters = [Agent(f"{v}{k}", {v: 1}) for v, count in (("a", 300), ("b", 200)) for k in range(count)]
    instance = Instance(["a", "b"], [Constraint("budget", {"a": 2, "b": 2}, 3)], voters)
    certificate = refimpl.solve(instance, payments=True)
    assert len(lps) == 1
    assert to_document(certificate)["payments"]["b7"]["proof"] == {"same_as": "b0"}
    refimpl.write_certificate(certificate, tmp_path / "c.json")
    assert refimpl.read_certificate(tmp_path / "c.json") == certificate


def test_many_voters_are_priced_from_few_lps(lps):
    draw, projects = random.Random(3), [f"p{j}" for j in range(14)]
    voters = [Agent(f"v{k}", dict.fromkeys(draw.sample(projects, 6), 1)) for k in range(1500)]
    budget = Constraint("budget", {p: draw.randint(10, 30) for p in projects}, 101)
    quota = Constraint("quota", dict.fromkeys(projects[:5], 1), 2)
    refimpl.check(refimpl.solve(Instance(projects, [budget, quota], voters), payments=True))
    assert 0 < len(lps) < 300


def test_any_executor_gives_the_same_certificate():
    instance = naive.random_auction(random.Random(4), 60, 25)
    alone = to_document(refimpl.solve(instance, payments=True))
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))):
        with pool:
            assert to_document(refimpl.solve(instance, payments=True, executor=pool)) == alone


@pytest.mark.parametrize("error", [-1, 2])
def test_a_price_out_of_range_is_caught(error, monkeypatch):
    price = payments.vcg_price
    monkeypatch.setattr(payments, "vcg_price", lambda *a: price(*a) + error)
    with pytest.raises(refimpl.InvariantError) as caught:
        refimpl.solve(naive.triangle(), payments=True)
    assert caught.value.statement == "VCG, price range"


def test_a_local_dask_cluster_gives_the_same_certificate():
    distributed = pytest.importorskip("dask.distributed")
    instance = naive.random_auction(random.Random(4), 60, 25)
    local = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "threads_per_worker": 1}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        certificate = refimpl.solve(instance, payments=True, executor=client.get_executor())
    assert to_document(certificate) == to_document(refimpl.solve(instance, payments=True))


@pytest.mark.parametrize("seed", range(3))
def test_no_number_in_a_certificate_depends_on_floats(seed):
    draw = random.Random(seed)
    instance = refimpl.assignment([draw.choices(range(1, 6), k=9) for _ in range(8)])
    hinted, exact = (refimpl.solve(instance, payments=True, hint=hint) for hint in (True, False))
    assert to_document(hinted) == to_document(exact)


@pytest.mark.parametrize(("items", "version"), [(100, 1), (800, 2)])
def test_proofs_are_changes_only_where_they_would_be_large(items, version, tmp_path):
    draw = random.Random(items)
    values, sizes = draw.choices(range(1, 999), k=items), draw.choices(range(1, 999), k=items)
    instance = refimpl.knapsack(values, sizes, sum(sizes) // 2)
    certificate = refimpl.solve(instance, method="lossless", payments=True)
    assert to_document(certificate)["version"] == version
    refimpl.write_certificate(certificate, tmp_path / "c.json")
    assert (tmp_path / "c.json").stat().st_size < 400_000
    assert refimpl.read_certificate(tmp_path / "c.json").payments == certificate.payments


@pytest.mark.parametrize(("agents", "jobs"), [(12, 12), (10, 15), (15, 10)])
def test_in_an_assignment_a_proof_changes_only_the_dual_of_its_agent(agents, jobs):
    draw = random.Random(agents)
    instance = refimpl.assignment([draw.choices(range(1, 99), k=jobs) for _ in range(agents)])
    certificate = refimpl.solve(instance, payments=True)
    duals = certificate.relaxation.duals.items()
    changes = [p.proof.duals.items() ^ duals for p in certificate.payments.values() if p.proof]
    assert len(changes) > 5
    assert max(map(len, changes)) == 1
