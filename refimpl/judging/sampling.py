"""From a sampler's draws to a verdict. An infeasible draw refutes it, as does a count far from its chance.

Each of the m variables whose chance is neither 0 nor 1 has two tails, each tested at level / (2 m). So
a right sampler is refuted with chance at most `level`, however its variables depend on each other.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

from refimpl.errors import InputError, quote
from refimpl.formats.lotteries.draws import DrawsLike, draws_of
from refimpl.judging.binomial import too_few, too_many
from refimpl.judging.claim import Terms, claim_of, terms_of
from refimpl.judging.region import Region
from refimpl.judging.verdict import DrawsVerdict
from refimpl.model.numbers import Number, exact, to_short
from refimpl.model.point import DEFAULT_SNAP, snap_of
from refimpl.model.wording import counted
from refimpl.paper.notation import Scalar

DEFAULT_LEVEL = "1e-6"

_BIASES = [Fraction(digits, 10**places) for places in range(20, 1, -1) for digits in range(10, 100)]


def certify_draws(
    instance: Any,
    draws: DrawsLike,
    *,
    point: Any = None,
    level: Number = DEFAULT_LEVEL,
    alpha: Number | None = None,
    epsilon: Number | None = None,
    tolerance: Number = 0,
    snap: Number = DEFAULT_SNAP,
) -> DrawsVerdict:
    """Test whether independent `draws` are feasible, with the chances `point` / (alpha (1 + epsilon)).

    The instance, the point and the terms are as for `certify`. `draws` is the path of a file, a parsed JSON
    document, a mapping from outcomes to counts, or an iterable of outcomes, alone or paired with counts.

    A sampler whose rescaled chances are within `tolerance` of the point is refuted with chance at most
    `level`. The best verdict is "consistent", which proves nothing.
    """
    terms = terms_of(alpha, epsilon, tolerance)
    instance, stated = claim_of(instance, point, terms, snap_of(snap))
    if stated is None:
        raise InputError("draws are compared with chances: give them with --point (point= in Python)")
    return _judge(Region(instance), draws, stated, terms, _level_of(level))


def _level_of(level: Number) -> Fraction:
    if not 0 < (exact_level := exact(level, "the level")) < 1:
        raise InputError(f"the level is {to_short(exact_level)}, and must lie between 0 and 1, as 1e-6 does")
    return exact_level


def tail_level(level: Scalar, variables: Scalar) -> Scalar:
    """Return the level of one tail of one of so many variables."""
    return level / (2 * variables)


def _judge(
    region: Region, draws: DrawsLike, point: Mapping[str, Fraction], terms: Terms, level: Fraction
) -> DrawsVerdict:
    tally: Counter[str] = Counter()
    n = infeasible = 0
    witness = None
    for chosen, times, position in draws_of(draws, region.instance.variables):
        n += times
        if times == 1:
            tally.update(chosen)  # much faster than the general case
        else:
            tally.update(dict.fromkeys(chosen, times))
        if times and not region.admits(chosen):
            infeasible += times
            witness = witness or f"draw {position + 1} {region.objection(chosen)}"
    counts = {name: tally[name] for name in region.instance.variables}
    chances = {
        name: min(max(point.get(name, Fraction()) / terms.scale, Fraction()), Fraction(1)) for name in counts
    }
    biased = _biased(counts, n, chances, terms.tolerance / terms.scale, level)
    if biased and not witness:
        name = biased[0]
        witness = (
            f"{quote(name)} came up in {counts[name]:,} of {counted(n, 'draw')}, a share of "
            f"{to_short(Fraction(counts[name], n))}, but its chance should be {to_short(chances[name])}"
        )
    return DrawsVerdict(
        status="refuted" if witness else "consistent",
        witness=witness,
        draws=n,
        level=level,
        counts=counts,
        infeasible_draws=infeasible,
        biased=tuple(biased),
        missable_bias=None if witness else _missable_bias(counts, n, chances, level),
    )


def _biased(
    counts: Mapping[str, int], n: int, chances: Mapping[str, Fraction], leeway: Fraction, level: Fraction
) -> list[str]:
    """Return the variables whose count suits no chance within `leeway` of theirs, the furthest off first."""
    uncertain = sum(1 for p in chances.values() if leeway or 0 < p < 1)
    share = tail_level(level, max(uncertain, 1))
    biased = [
        name
        for name, k in counts.items()
        if too_many(k, n, chances[name] + leeway, share) or too_few(k, n, chances[name] - leeway, share)
    ]
    return sorted(biased, key=lambda name: -abs(counts[name] - n * chances[name]))


def _missable_bias(
    counts: Mapping[str, int], n: int, chances: Mapping[str, Fraction], level: Fraction
) -> Fraction:
    """Return a short b for which each count rules out a chance more than b off, on either side.

    Whatever the sampler, b is below its largest bias with chance at most `level`. That needs no
    correction: it takes a false rejection of one tail of the one variable with that bias.
    """

    def rules_out(k: int, p: Fraction, bias: Fraction) -> bool:
        above = p + bias >= 1 or too_few(k, n, p + bias, level)
        return above and (p - bias <= 0 or too_many(k, n, p - bias, level))

    least = 0
    for k, p in {(counts[name], chances[name]) for name in counts}:
        if least < len(_BIASES) and not rules_out(k, p, _BIASES[least]):
            least = bisect_left(_BIASES, True, least, key=partial(rules_out, k, p))
    return _BIASES[least] if least < len(_BIASES) else Fraction(1)
