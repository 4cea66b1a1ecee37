"""From an instance to a certificate."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING

from refimpl.decomposition.pipeline import decompose, epsilon_for
from refimpl.decomposition.public import Step, lottery_of, observer
from refimpl.decomposition.thinning import thinned
from refimpl.errors import InputError, quote
from refimpl.formats.native.verified import vouched
from refimpl.mechanism.payments import optima_without, prices_from
from refimpl.mechanism.price_proofs import lowest_priced
from refimpl.mechanism.relaxation import relax
from refimpl.model.certificate import AlphaProof, Certificate, require_range
from refimpl.model.instance import Instance, require_packing
from refimpl.model.numbers import Number, exact, to_short, to_text
from refimpl.model.polytope import NamedPolytope, polytope_of
from refimpl.verifiers.choice import best_verifier, numbered_verifier
from refimpl.verifiers.greedy import BuiltinVerifier

if TYPE_CHECKING:
    from concurrent.futures import Executor


class _Unnamed(str):
    """The default method, which the inner range tells apart from one that the caller names."""


UNNAMED = _Unnamed("clipped")


def solve(
    instance: Instance,
    epsilon: Number | None = None,
    *,
    method: str = UNNAMED,
    tie_seed: str | int = "0",
    hint: bool = True,
    payments: bool = False,
    tighten: bool = False,
    executor: Executor | None = None,
    on_step: Callable[[Step], object] | None = None,
    range: str = "scaled",
    alpha: Number | None = None,
) -> Certificate:
    """Return a checked certificate for a lottery whose mean is exactly x* / (alpha (1 + epsilon)).

    With the `range` "scaled", x* is the LP optimum, as in the paper. `alpha` fixes alpha beforehand, and
    `tighten` tries to prove a smaller one for this very polytope. With "inner", x* is the optimum over a
    larger range that the constraints define, alpha is 1, and the method is lossless unless one is named.

    `epsilon` is 1/100 unless given, and 0 for the lossless method. `tie_seed` decides among several
    optima x*. `hint` lets floating point suggest where the exact LP starts, and changes neither x* nor
    the lottery. `payments` adds VCG prices with their proofs, computed on `executor` if one is given.
    """
    may_thin = method is UNNAMED or method == "lossless"
    method, eps = method_for(range, method, epsilon, tighten, alpha)
    seed = _seed(tie_seed)
    space = polytope_of(require_packing(instance))
    observe = observer(on_step, space.names)
    notes: dict[str, object]
    if range == "inner":
        from refimpl.mechanism.inner import inner_optimum
        from refimpl.mechanism.inner_payments import inner_optima_without

        inner = inner_optimum(relax(instance, space, tie_seed=seed, hint=hint), hint=hint)
        (part, relaxed), relaxation, inner_range = inner.best, inner.named(), inner.range()
        verifier, alpha_proof = part.verifier._replace(alpha=Fraction(1)), None
        optima = (
            inner_optima_without(inner, instance.agents, hint=hint, executor=executor) if payments else None
        )
        result, notes = part.decompose(relaxed.optimum(), eps, method, observe), {"part": part.name}
    else:
        verifier, alpha_proof = _verifier(instance, space, tighten, alpha, hint)
        relaxed = relax(instance, space, tie_seed=seed, hint=hint)
        if payments:
            relaxed = lowest_priced(relaxed, instance.agents, hint=hint)
        relaxation, inner_range = relaxed.named(), None
        optima = optima_without(relaxed, instance.agents, hint=hint, executor=executor) if payments else None
        x, thin = relaxed.optimum(), None
        if may_thin and alpha_proof and alpha_proof.kind == "small-items":
            thin = thinned(space.polytope, x, verifier.alpha * (1 + eps))
        result = thin or decompose(x, numbered_verifier(verifier, space), eps, method, observe)
        method = "thinning" if thin else method
        notes = {} if alpha is None else {"alpha_fixed": True}

    prices = None if optima is None else prices_from(instance, relaxation, optima, verifier.alpha, eps)
    run = {
        "method": method,
        "verifier": verifier.name,
        "tie_seed": seed,
        "iterations": result.iterations,
        "iteration_bound": None if result.iteration_bound is None else to_text(result.iteration_bound),
        "weakenings": result.weakenings,
        "weakening_bound": to_text(result.weakening_bound),
        **notes,
    }
    lottery = lottery_of(result.lottery, space.names)
    return vouched(
        Certificate(
            instance, verifier.alpha, eps, relaxation, lottery, prices, alpha_proof, run, range=inner_range
        )
    )


def method_for(
    range: str, method: str, epsilon: object, tighten: bool, alpha: object
) -> tuple[str, Fraction]:
    """Return the method and its epsilon, if the options agree."""
    require_range(range)
    if range == "inner" and (tighten or alpha is not None):
        raise InputError(f"the inner range has alpha 1: leave out --{'tighten' if tighten else 'alpha'}")
    if method is UNNAMED:
        method = "lossless" if range == "inner" else "clipped"
        if range == "inner" and epsilon is not None and exact(epsilon, "epsilon"):
            raise InputError(
                "the inner range needs no epsilon: leave it out, or name a method such as clipped"
            )
    return method, epsilon_for(method, epsilon)


def _verifier(
    instance: Instance, space: NamedPolytope, tighten: bool, alpha: Number | None, hint: bool
) -> tuple[BuiltinVerifier, AlphaProof | None]:
    """Return the verifier for the scaled range. One that proves a smaller alpha also serves for `alpha`."""
    fixed = None if alpha is None else exact(alpha, "alpha")
    if fixed is not None and fixed < 1:
        raise InputError(f"alpha is {to_short(fixed, 20)}, and must be at least 1: the mean is x*/alpha")
    verifier, proof = best_verifier(space.polytope, hint=hint), None
    if tighten or (fixed is not None and fixed < verifier.alpha):
        from refimpl.verifiers.tighten import tightened

        verifier, proof = tightened(space, instance.constraints, verifier, hint=hint)
    if fixed is None:
        return verifier, proof
    if fixed < verifier.alpha:
        least = to_text(verifier.alpha)
        least = least if len(least) < 25 else to_short(Fraction(-(-verifier.alpha * 10**6 // 1), 10**6), 20)
        raise InputError(
            f"no verifier proves alpha {to_short(fixed, 20)} for these constraints. The least proved is "
            f"{least} ({verifier.name})"
        )
    return verifier._replace(alpha=fixed), proof


def _seed(seed: object) -> str:
    if type(seed) is int:
        return to_text(seed)
    if not isinstance(seed, str) or not seed.isprintable():
        raise InputError(f"the tie seed must be printable text or an integer, not {quote(seed)}")
    return seed
