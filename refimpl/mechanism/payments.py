"""Every agent's VCG price, each with an optimal pair for the LP without that agent.

Few LPs are solved. Identical agents share one. A pair that is already at hand is tried first, at the
cost of the agent's own entries; x* and its duals always serve an agent who gets nothing. The rest start
from the basis of x*. The work is cut into batches that depend on the instance alone, so the result is
the same with any executor or none.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from refimpl.errors import require
from refimpl.lp.maximize import solve_program
from refimpl.lp.program import Basis, Program, reduced_costs
from refimpl.mechanism.relaxation import Relaxed, in_units
from refimpl.model.certificate import Payment, PriceProof, Relaxation
from refimpl.model.instance import Agent, Instance
from refimpl.model.polytope import Vector
from refimpl.model.vcg import expected_payment, vcg_price, worth

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Stake: TypeAlias = tuple[tuple[int, int], ...]  # one agent's values, as (variable, value) in the program

_BATCHES = 64
_PAIRS_TRIED = 8  # the latest ones of a batch


class _Answer(NamedTuple):
    optimum: Fraction
    point: Vector
    duals: Vector


class _Pair:
    """A feasible point and row duals y >= 0, ready to be tested against the LP without some values."""

    def __init__(self, program: Program, point: Vector, duals: Vector) -> None:
        self.point, self.duals = point, duals
        self.costs = reduced_costs(program.polytope, program.values, duals)
        self.value = _worth(list(enumerate(program.values)), point)
        self.bound = sum(cost for cost in self.costs if cost > 0) + sum(
            program.polytope.capacities[i] * dual for i, dual in duals.numerators.items()
        )

    def answer(self, stake: _Stake) -> _Answer | None:
        """Return the optimum without `stake`, if the point's value meets the dual bound there."""
        value = self.value - _worth(stake, self.point)
        p, q = self.point.denominator, self.duals.denominator
        bound = self.bound - sum([min(self.costs[j], v * q) for j, v in stake if self.costs[j] > 0])
        return _Answer(Fraction(value, p), self.point, self.duals) if value * q == bound * p else None


def payments_for(
    instance: Instance,
    relaxed: Relaxed,
    alpha: Fraction,
    epsilon: Fraction,
    *,
    hint: bool = True,
    executor: Executor | None = None,
) -> dict[str, Payment]:
    """Return the payment of every agent."""
    optima = optima_without(relaxed, instance.agents, hint=hint, executor=executor)
    return prices_from(instance, relaxed.named(), optima, alpha, epsilon)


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

    Only agents with the same values share one tuple.
    """
    program, solution = relaxed.program, relaxed.solution
    position = {relaxed.space.names[j]: k for k, j in enumerate(relaxed.variables)}

    def stake_of(agent: Agent) -> _Stake:
        return tuple(
            sorted(
                [(position[v], in_units(c, relaxed.unit)) for v, c in agent.values.items() if v in position]
            )
        )

    stakes = {agent.name: stake_of(agent) for agent in agents}
    own = _Pair(program, solution.point, solution.duals)
    tried = {stake: own.answer(stake) for stake in set(stakes.values())}
    answers = {stake: answer for stake, answer in tried.items() if answer}
    unanswered = sorted(tried.keys() - answers.keys())
    size = -(-len(unanswered) // _BATCHES) or 1
    batches = [unanswered[start : start + size] for start in range(0, len(unanswered), size)]
    work = partial(_answer_batch, program, solution.basis, hint)
    for batch, found in zip(
        batches, executor.map(work, batches) if executor else map(work, batches), strict=True
    ):
        answers.update(zip(batch, found, strict=True))

    proofs: dict[object, PriceProof | None] = {_key(solution.point, solution.duals): None}
    by_identity: dict[int, PriceProof | None] = {}  # most answers share their vectors: hash each once
    optima = {}
    for stake, (optimum, point, duals) in answers.items():
        if id(duals) not in by_identity:
            if (key := _key(point, duals)) not in proofs:
                proofs[key] = PriceProof(relaxed.named_point(point), relaxed.named_duals(duals))
            by_identity[id(duals)] = proofs[key]
        optima[stake] = optimum / relaxed.unit, by_identity[id(duals)]
    return {name: optima[stake] for name, stake in stakes.items()}


def _answer_batch(program: Program, basis: Basis, hint: bool, stakes: Sequence[_Stake]) -> list[_Answer]:
    pairs: list[_Pair] = []
    answers = []
    for stake in stakes:
        answer = next(filter(None, (pair.answer(stake) for pair in pairs)), None)
        if answer is None:
            values = list(program.values)
            for j, value in stake:
                values[j] -= value
            without = solve_program(program._replace(values=values), hint=hint, start=basis)
            answer = _Answer(without.value, without.point, without.duals)
            pairs = [_Pair(program, without.point, without.duals), *pairs][:_PAIRS_TRIED]
        answers.append(answer)
    return answers


def _worth(values: Sequence[tuple[int, int]], point: Vector) -> int:
    x = point.numerators
    return sum([value * x[j] for j, value in values if j in x])


def _key(point: Vector, duals: Vector) -> object:
    return tuple((frozenset(entries.items()), denominator) for entries, denominator in (point, duals))
