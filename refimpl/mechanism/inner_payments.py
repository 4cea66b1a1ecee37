"""The optimum over an inner range without each agent: the best over the parts, as for x* itself.

A part is solved again only for the agents to whom it could matter. Proofs are changes from x* and its duals.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from refimpl.mechanism.inner import InnerOptimum, PartOptimum
from refimpl.mechanism.payments import optima_without
from refimpl.model.certificate import Changed, PriceProof, Relaxation
from refimpl.model.instance import Agent
from refimpl.ranges.order import OrderPart

if TYPE_CHECKING:
    from concurrent.futures import Executor

_Optima: TypeAlias = dict[str, tuple[Fraction, PriceProof | None]]
_Numbers: TypeAlias = Mapping[str, Fraction]


def inner_optima_without(
    inner: InnerOptimum, agents: Sequence[Agent], *, hint: bool = True, executor: Executor | None = None
) -> _Optima:
    """`optima_without`, over the range."""
    parts = sorted(inner.parts, key=lambda optimum: -optimum.value)  # the first is `inner.best`
    best = {agent.name: (Fraction(-1), 0) for agent in agents}  # the optimum so far, and its part
    found: list[_Optima] = []
    for k, optimum in enumerate(parts):
        found.append(
            _in_part(optimum, [a for a in agents if best[a.name][0] < optimum.value], hint, executor)
        )
        for name, (value, _) in found[k].items():
            best[name] = max(best[name], (value / optimum.alpha, k), key=lambda pair: pair[0])

    relaxation, owns = inner.named(), [optimum.relaxed.named() for optimum in parts]
    proofs: dict[object, PriceProof | None] = {}
    optima = {}
    for name, (value, k) in best.items():
        pairs = [answers[name][1] if name in answers else None for answers in found]
        if (key := (k, *map(id, pairs))) not in proofs:
            point: _Numbers = (pairs[k] or owns[k]).point
            if k or parts[k].alpha != 1:
                point = {variable: x / parts[k].alpha for variable, x in point.items()}
            proofs[key] = _proof(relaxation, _changes(point, relaxation.point), pairs, owns)
        optima[name] = value, proofs[key]
    return optima


def _in_part(optimum: PartOptimum, agents: Sequence[Agent], hint: bool, executor: Executor | None) -> _Optima:
    """Return the optima over one part's limits. Each round adds a row, and a part has finitely many."""
    part = optimum.part
    optima: _Optima = {}
    while agents:
        answers = optima_without(optimum.current().relaxed, agents, hint=hint, executor=executor)
        optima |= answers
        proofs = {id(proof): proof for _, proof in answers.values() if proof and isinstance(part, OrderPart)}
        outside = {key for key, proof in proofs.items() if part.cuts_off(part.space.numbered(proof.point))}
        agents = [agent for agent in agents if id(answers[agent.name][1]) in outside]
    return optima


def _proof(
    relaxation: Relaxation, point: _Numbers, pairs: Sequence[PriceProof | None], owns: Sequence[Relaxation]
) -> PriceProof | None:
    changed = [_changes(pair.duals, own.duals) for pair, own in zip(pairs, owns, strict=True) if pair]
    duals = {key: dual for changes in changed for key, dual in changes.items()}
    return (
        PriceProof(Changed(relaxation.point, point), Changed(relaxation.duals, duals))
        if point or duals
        else None
    )


def _changes(numbers: _Numbers, base: _Numbers) -> _Numbers:
    """Return the entries in which `numbers` differ from `base`, zeros included. A Changed knows them."""
    if isinstance(numbers, Changed):
        return numbers.changes
    full = dict(numbers)
    return {k: full.get(k, Fraction()) for k in {**base, **full} if full.get(k) != base.get(k)}
