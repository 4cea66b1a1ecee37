"""From an instance to a certificate."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from refimpl.decomposition.pipeline import decompose, epsilon_for
from refimpl.decomposition.public import Step, lottery_of, observer
from refimpl.decomposition.verifier import NumberedVerifier
from refimpl.errors import InputError, quote
from refimpl.formats.native.verified import vouched
from refimpl.mechanism.payments import payments_for
from refimpl.mechanism.relaxation import relax
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Instance, require_packing
from refimpl.model.numbers import Number, to_text
from refimpl.model.polytope import NamedPolytope, polytope_of
from refimpl.verifiers.choice import best_verifier
from refimpl.verifiers.greedy import BuiltinVerifier

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve(
    instance: Instance,
    epsilon: Number | None = None,
    *,
    method: str = "clipped",
    tie_seed: str | int = "0",
    hint: bool = True,
    payments: bool = False,
    tighten: bool = False,
    executor: Executor | None = None,
    on_step: Callable[[Step], object] | None = None,
) -> Certificate:
    """Return a certificate for a lottery whose mean is exactly x* / (alpha (1 + epsilon)).

    `epsilon` is 1/100 unless given, and 0 for the lossless method. `tie_seed` decides among several
    optima x*. `hint` lets floating point suggest where the exact LP starts, and changes neither x* nor
    the lottery. `payments` adds VCG prices with their proofs, computed on `executor` if one is given.
    `tighten` tries to prove a smaller alpha for this very polytope.
    """
    eps, seed = epsilon_for(method, epsilon), _seed(tie_seed)
    space = polytope_of(require_packing(instance))
    rule, alpha_proof = best_verifier(space.polytope, hint=hint), None
    if tighten:
        from refimpl.verifiers.tighten import tightened

        rule, alpha_proof = tightened(space, instance.constraints, rule, hint=hint)

    relaxed = relax(instance, space, tie_seed=seed, hint=hint)
    prices = (
        payments_for(instance, relaxed, rule.alpha, eps, hint=hint, executor=executor) if payments else None
    )
    result = decompose(
        relaxed.optimum(), numbered_verifier(rule, space), eps, method, observer(on_step, space.names)
    )

    run = {
        "method": method,
        "verifier": rule.name,
        "tie_seed": seed,
        "iterations": result.iterations,
        "iteration_bound": None if result.iteration_bound is None else to_text(result.iteration_bound),
        "weakenings": result.weakenings,
        "weakening_bound": to_text(result.weakening_bound),
    }
    lottery = lottery_of(result.lottery, space.names)
    return vouched(Certificate(instance, rule.alpha, eps, relaxed.named(), lottery, prices, alpha_proof, run))


def numbered_verifier(rule: BuiltinVerifier, space: NamedPolytope) -> NumberedVerifier:
    return NumberedVerifier(
        lambda weights: rule.choose(weights.numerators), rule.alpha, space.names, space.objection
    )


def _seed(seed: object) -> str:
    if type(seed) is int:
        return to_text(seed)
    if not isinstance(seed, str) or not seed.isprintable():
        raise InputError(f"the tie seed must be printable text or an integer, not {quote(seed)}")
    return seed
