"""Every agent's VCG price, each with an optimal pair for the LP without that agent.

Few LPs are solved. Identical agents share one. A pair that is already at hand is tried first, at the
cost of the agent's own entries; x* and its duals always serve an agent who gets nothing. The rest start
from x*. The work is cut into batches that depend on the instance alone, so the result is the same with
any executor or none.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from refimpl.errors import require
from refimpl.lp.one_row import Refill
from refimpl.lp.program import Change, Program, Solution, changed, reduced_costs
from refimpl.lp.reprice import Repricer
from refimpl.mechanism.price_proofs import named_proofs
from refimpl.mechanism.relaxation import Relaxed, in_units
from refimpl.model.certificate import Payment, PriceProof, Relaxation
from refimpl.model.instance import Agent, Instance
from refimpl.model.polytope import Vector
from refimpl.model.vcg import expected_payment, vcg_price, worth

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Stake: TypeAlias = tuple[tuple[int, int], ...]  # one agent's values, as (variable, value) in the program

_BATCHES, _LEAST_BATCH = 64, 8
_PAIRS_TRIED = 8  # the latest ones of a batch


class _Answer(NamedTuple):
    optimum: Fraction
    proof: Change | None  # None for x* and its duals


class _Pair:
    """A feasible point and row duals y >= 0, ready to be tested against the LP without some values."""

    def __init__(self, program: Program, point: Vector, duals: Vector, proof: Change | None = None) -> None:
        self.program, self.point, self.duals, self.proof = program, point, duals, proof
        self.costs = reduced_costs(program.polytope, program.values, duals)
        self.value = _worth(list(enumerate(program.values)), point)
        self.bound = sum(cost for cost in self.costs if cost > 0) + sum(
            program.polytope.capacities[i] * dual for i, dual in duals.numerators.items()
        )

    def answer(self, stake: _Stake) -> _Answer | None:
        """Return the optimum without `stake`, if the point's value meets the dual bound there."""
        value = self.value - _worth(stake, self.point)
        p, q = self.point.denominator, self.duals.denominator
        return _Answer(Fraction(value, p), self.proof) if value * q == self._bound(stake) * p else None

    def shortened(self, stake: _Stake, answer: _Answer) -> _Answer:
        """Return `answer` with these duals, if they prove it once rows that nobody else values have none."""
        (y, q), polytope = self.duals, self.program.polytope
        gone = {j for j, value in stake if value == self.program.values[j]}
        rows = {i for j in gone for i in polytope.columns[j] if i in y}
        idle = sorted(i for i in rows if polytope.rows[i].keys() <= gone)
        bound = self._bound(stake) - sum([y[i] * polytope.capacities[i] for i in idle])
        if not (answer.proof and bound == answer.optimum * q):
            return answer
        return answer._replace(proof=answer.proof._replace(duals=Vector(dict.fromkeys(idle, 0), 1)))

    def _bound(self, stake: _Stake) -> int:
        q = self.duals.denominator
        return self.bound - sum([min(self.costs[j], v * q) for j, v in stake if self.costs[j] > 0])


def prices_from(
    instance: Instance,
    relaxation: Relaxation,
    optima: Mapping[str, tuple[Fraction, PriceProof | None]],
    alpha: Fraction,
    epsilon: Fraction,
) -> dict[str, Payment]:
    """Return the payment of every agent, from `optima_without`. Agents that share a tuple share a payment."""
    payments, known = {}, {}
    for agent in instance.agents:
        optimum, proof = without = optima[agent.name]
        if id(without) not in known:
            gain = worth(agent.values, relaxation.point)
            price = vcg_price(optimum, relaxation.value, gain)
            require(0 <= price <= gain, "VCG, price range", "a price is negative or above the agent's value")
            known[id(without)] = Payment(price, expected_payment(price, alpha, epsilon), proof)
        payments[agent.name] = known[id(without)]
    return payments


def optima_without(
    relaxed: Relaxed, agents: Sequence[Agent], *, hint: bool = True, executor: Executor | None = None
) -> dict[str, tuple[Fraction, PriceProof | None]]:
    """Return for each agent the LP optimum without its values, and the proof: None for x* and its duals.

    Agents share one tuple only if they have the same values, or get nothing.
    """
    program, solution = relaxed.program, relaxed.solution
    position = {relaxed.space.names[j]: k for k, j in enumerate(relaxed.variables)}

    def stake_of(agent: Agent) -> _Stake:
        stake = [(position[v], in_units(c, relaxed.unit)) for v, c in agent.values.items() if v in position]
        return tuple(sorted(stake))

    winners = relaxed.named_point(solution.point).keys()
    stakes = {agent.name: () if winners.isdisjoint(agent.values) else stake_of(agent) for agent in agents}
    own = _Pair(program, solution.point, solution.duals)
    tried = {stake: own.answer(stake) for stake in set(stakes.values())}
    answers = {stake: answer for stake, answer in tried.items() if answer}
    unanswered = sorted(tried.keys() - answers.keys())
    # A batch that travels takes the program with it. With one row, that costs more than all the answers.
    parts = _BATCHES if len(program.polytope.rows) > 1 else 1
    size = max(-(-len(unanswered) // parts), _LEAST_BATCH)
    batches = [unanswered[start : start + size] for start in range(0, len(unanswered), size)]
    work = partial(_answer_batches, program, solution, hint)
    done = executor.map(work, [[batch] for batch in batches]) if executor else [work(batches)]
    found = chain.from_iterable(done)
    answers.update(zip(unanswered, map(own.shortened, unanswered, found), strict=True))

    proofs = named_proofs(relaxed, [proof for _, proof in answers.values() if proof])
    optima = {
        stake: (optimum / relaxed.unit, proofs.get(id(proof))) for stake, (optimum, proof) in answers.items()
    }
    return {name: optima[stake] for name, stake in stakes.items()}


def _answer_batches(
    program: Program, solution: Solution, hint: bool, batches: Sequence[Sequence[_Stake]]
) -> list[_Answer]:
    if not batches:
        return []
    stakes = list(chain.from_iterable(batches))
    left = {stake: {j: program.values[j] - value for j, value in stake} for stake in stakes}
    if len(program.polytope.rows) == 1:
        changes = map(Refill(program, solution).after, left.values())
        return [_Answer(change.value, change) for change in changes]
    solver = Repricer(program, solution, hint=hint)
    upcoming = {stake: left[following] for stake, following in pairwise(stakes)}
    answers = []
    for batch in batches:
        pairs: list[_Pair] = []
        for stake in batch:
            answer = next(filter(None, (pair.answer(stake) for pair in pairs)), None)
            if answer is None:
                shared = any(left[stake].values())  # others value the same variables, as voters do
                change = solver.after(left[stake], None if shared or pairs else upcoming.get(stake))
                answer = _Answer(change.value, change)
                if shared:
                    point = changed(solution.point, change.point)
                    duals = changed(solution.duals, change.duals)
                    pairs = [_Pair(program, point, duals, change), *pairs][:_PAIRS_TRIED]
            answers.append(answer)
    return answers


def _worth(values: Sequence[tuple[int, int]], point: Vector) -> int:
    x = point.numerators
    return sum([value * x[j] for j, value in values if j in x])
