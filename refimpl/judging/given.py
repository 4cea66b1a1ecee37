"""Judge a lottery against a given point, or against its own mean. Values play no part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from refimpl.decomposition.numbered import NumberedLottery, divided
from refimpl.decomposition.snapping import snap
from refimpl.errors import InputError, LimitError
from refimpl.formats.lotteries.lottery import Entry
from refimpl.judging import measures
from refimpl.judging.claim import Terms
from refimpl.judging.conclusion import concluded
from refimpl.judging.region import Region
from refimpl.judging.repair.landing import landed
from refimpl.judging.repair.repair import with_mass_one
from refimpl.judging.verdict import Verdict

_Point: TypeAlias = Mapping[str, Fraction]

_OWN_MEAN = "--any-point --repair certifies the lottery with its own mean"


def judge_point(
    region: Region, entries: Sequence[Entry], point: _Point | None, terms: Terms, repair: bool, near: Fraction
) -> Verdict:
    """Judge against `point`, or any point of X if it is None. A repair may snap the point by `near`."""
    x = measures.rescaled_mean(entries, region.space, terms.scale)
    gap = measures.Measure() if point is None else measures.distance_to(x, point, region.space, terms.scale)
    verdict = measures.verdict_of(
        region, entries, terms.tolerance, measures.outside(x, region.space, terms.scale), gap
    )

    def mend() -> NumberedLottery | str:
        given = with_mass_one(entries, region.space.position, fill=not all(entry.chosen for entry in entries))
        try:
            lottery = _repaired(given, point, region, terms, near)
        except LimitError as error:
            raise LimitError(f"{error.cause}. {_OWN_MEAN}") from None
        return lottery or f"no lottery of feasible outcomes has exactly this mean. {_OWN_MEAN}"

    verdict = concluded(verdict, region, entries, terms, mend if repair else None)
    if not repair or point is None or verdict.certificate is None:
        return verdict
    return replace(verdict, snap_distance=_distance(verdict.certificate.point or {}, point))


def _repaired(
    given: NumberedLottery, point: _Point | None, region: Region, terms: Terms, near: Fraction
) -> NumberedLottery | None:
    """Land on `point` if a lottery has it. Otherwise on it snapped, or else on the lottery's own mean."""

    def land_on(x: _Point) -> NumberedLottery | None:
        return landed(given, {name: amount / terms.scale for name, amount in x.items() if amount}, region)

    own = divided(given.mean(), 1 / terms.scale)
    excess = measures.outside(own, region.space).size
    mean = {region.space.names[j]: amount / (1 + excess) for j, amount in own.fractions().items()}
    if point is None:
        return land_on(mean)
    inside = region.holds(point)
    if inside and (lottery := land_on(point)):
        return lottery
    for distance in sorted({min(near, terms.tolerance), terms.tolerance}):
        try:
            snapped = snap(point, region.instance, distance)
        except InputError:
            continue
        with suppress(LimitError):
            if _distance(snapped, point) and (lottery := land_on(snapped)):
                return lottery
        break
    return land_on(mean) if not inside or _distance(mean, point) <= terms.tolerance else None


def _distance(x: _Point, point: _Point) -> Fraction:
    return max(map(abs, measures.differences(x, point).values()), default=Fraction())
