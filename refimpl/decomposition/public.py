"""The stages of the paper in the user's own names and numbers. Arguments are validated here, once."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refimpl.decomposition import by_the_paper, clipped, padding, pipeline, weakening
from refimpl.decomposition.adapter import Known, Point, Verifier, numbered_form, read_point
from refimpl.decomposition.numbered import NumberedLottery, NumberedStep, Observer, divided, shortfall
from refimpl.errors import InputError, quote
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import Number, non_negative, over_common_denominator, to_short
from refimpl.model.polytope import Vector


@dataclass(frozen=True)
class Step:
    """The state after one call to the verifier, which returned `chosen`.

    `delta` is the share that the earlier lottery kept, or None where no line search set it. The
    distances measure the residual μ, and `bits` is the length of the lottery's common denominator.
    """

    iteration: int
    chosen: frozenset[Any]
    delta: Fraction | None
    squared_distance: Fraction
    l1_distance: Fraction
    bits: int


def extend(verifier: Verifier, weights: Point) -> frozenset[Any]:
    """Lemma 1: return the verifier's outcome for `weights` of any sign."""
    numbered, mu = numbered_form(weights, verifier, None, signed=True)
    return frozenset(numbered.names[k] for k in by_the_paper.extend(numbered, mu))


def approximate(
    point: Point,
    verifier: Verifier,
    epsilon: Number | None = None,
    *,
    method: str = "clipped",
    polytope: Known = None,
    on_step: Callable[[Step], object] | None = None,
) -> Lottery[Any]:
    """Algorithm 1: return a lottery whose mean falls short of `point` / alpha by at most epsilon in total.

    With the methods literal and rounded, the mean is within epsilon / sqrt(n) of it in Euclidean length.
    The arguments are those of `refimpl.decompose`.
    """
    if method == "lossless":
        raise InputError("the lossless method does not approximate: use decompose, or another method")
    eps = pipeline.epsilon_for(method, epsilon)
    numbered, x = numbered_form(point, verifier, polytope)
    t, observe = divided(x, numbered.alpha), observer(on_step, numbered.names)
    if method == "clipped":
        return lottery_of(clipped.approximate(t, numbered, eps, observe).lottery, numbered.names)
    return lottery_of(by_the_paper.approximate(t, numbered, eps, method, observe), numbered.names)


def pad(
    lottery: Lottery[Any], target: Point, epsilon: Number, *, only_shortfall: bool = True
) -> Lottery[Any]:
    """Theorem 2: return a lottery whose mean dominates `target` / (1 + epsilon).

    The mean of `lottery` may fall short of `target` by at most epsilon in total. Without
    `only_shortfall`, its surplus counts and is padded too, as in the paper. Each variable must fit alone.
    """
    eps = non_negative(epsilon, "epsilon")
    names, given, t = _numbered(lottery, target)
    mean = given.mean()
    gaps = [shortfall(t, mean)] if only_shortfall else [shortfall(t, mean), shortfall(mean, t)]
    if (distance := sum((Fraction(sum(gap.values()), unit) for gap, unit in gaps), Fraction())) > eps:
        raise InputError(f"the mean is {to_short(distance)} from the target, and epsilon is {to_short(eps)}")
    padded = padding.pad(given, t, eps) if only_shortfall else by_the_paper.pad(given, t, len(names), eps)
    return lottery_of(padded, names)


def weaken(lottery: Lottery[Any], target: Point) -> Lottery[Any]:
    """Algorithm 2: return a lottery whose mean is exactly `target`.

    The mean of `lottery` must dominate `target`. Outcomes only lose variables, so they stay feasible.
    Takes at most n*len(lottery) + n(n+1)/2 steps (Theorem 3).
    """
    names, given, x = _numbered(lottery, target)
    if gaps := shortfall(x, given.mean()).fractions():
        k, gap = min(gaps.items())
        raise InputError(
            f"the mean must dominate the target, but is {to_short(gap)} short at {quote(names[k])}"
        )
    return lottery_of(weakening.weaken(given, x).lottery, names)


def lottery_of(lottery: NumberedLottery, names: Sequence[Hashable]) -> Lottery[Any]:
    """Return `lottery` by name, the likeliest outcome first."""
    ranked = sorted(lottery.weights.items(), key=lambda entry: -entry[1])
    return Lottery((map(names.__getitem__, y), Fraction(weight, lottery.total)) for y, weight in ranked)


def observer(on_step: Callable[[Step], object] | None, names: Sequence[Hashable]) -> Observer | None:
    if on_step is None:
        return None
    if not callable(on_step):
        raise InputError(f"on_step must be a function that takes a Step, not {type(on_step).__name__}")

    def observe(step: NumberedStep) -> None:
        mu, denominator = step.residual
        on_step(
            Step(
                step.iteration,
                frozenset(map(names.__getitem__, step.chosen)),
                step.delta,
                Fraction(sum([m * m for m in mu.values()]), denominator**2),
                Fraction(sum(map(abs, mu.values())), denominator),
                step.total.bit_length(),
            )
        )

    return observe


def _numbered(lottery: Mapping[Any, Number], target: Point) -> tuple[list[Hashable], NumberedLottery, Vector]:
    checked: Lottery[Any] = Lottery(lottery)
    names, vector = read_point(target, "the target")
    others: Iterable[Hashable] = frozenset().union(*checked).difference(names)
    names += sorted(others, key=repr)
    index = {name: k for k, name in enumerate(names)}
    weights, total = over_common_denominator(checked.values())
    outcomes = [frozenset(map(index.__getitem__, outcome)) for outcome in checked]
    return names, NumberedLottery(dict(zip(outcomes, weights, strict=True)), total), vector
