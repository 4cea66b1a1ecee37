"""Judge a lottery against the optima of the LP, or of an inner range. Any of them passes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from refimpl.decomposition.numbered import NumberedLottery, divided
from refimpl.errors import quote, require
from refimpl.formats.lotteries.lottery import Entry
from refimpl.judging import measures
from refimpl.judging.claim import Terms
from refimpl.judging.conclusion import concluded
from refimpl.judging.measures import Measure
from refimpl.judging.region import Region
from refimpl.judging.repair.landing import landed
from refimpl.judging.repair.projection import project
from refimpl.judging.repair.repair import face_of, repaired, with_mass_one
from refimpl.judging.verdict import Verdict
from refimpl.mechanism.inner import PartOptimum, inner_optimum
from refimpl.mechanism.relaxation import relax
from refimpl.model.numbers import to_short
from refimpl.model.polytope import Vector


def judge_optimum(region: Region, entries: Sequence[Entry], terms: Terms, repair: bool) -> Verdict:
    relaxed = relax(region.instance, region.space)
    x = measures.rescaled_mean(entries, region.space, terms.scale)
    errors = measures.outside(x, region.space), measures.gap(x, relaxed), measures.local_gap(x, relaxed)
    verdict = measures.verdict_of(region, entries, terms.tolerance, *errors)
    is_lottery = max(verdict.mass_error, verdict.negative_mass) <= terms.tolerance and not verdict.infeasible
    if not verdict and is_lottery and (fit := measures.fitting_scale(x, relaxed, terms.scale)):
        advice = f"The mean fits alpha (1 + epsilon) = {to_short(fit, 8)}, not {to_short(terms.scale, 8)}"
        return replace(verdict, witness=f"{verdict.witness}. {advice}")

    def mend() -> NumberedLottery | str:
        return repaired(entries, x, relaxed, terms.scale) or (
            f"alpha (1 + epsilon) is {to_short(terms.scale, 20)}, and every LP optimum divided by that needs "
            "a total probability above 1. If alpha or epsilon was rounded, give it as a fraction"
        )

    return concluded(verdict, region, entries, terms, mend if repair else None, relaxed.named())


def judge_inner(region: Region, entries: Sequence[Entry], terms: Terms, repair: bool) -> Verdict:
    """The errors are those in the part that suits the lottery best, among the parts with the best optimum."""
    inner = inner_optimum(relax(region.instance, region.space))
    x = measures.rescaled_mean(entries, region.space, terms.scale)
    candidates = [(_errors_in(part, x), part) for part in inner.parts if part.value == inner.best.value]
    errors, optimum = min(candidates, key=lambda candidate: max(error.size for error in candidate[0]))
    verdict = measures.verdict_of(region, entries, terms.tolerance, *errors)

    def mend() -> NumberedLottery:
        mean = divided(_nearest_optimum(optimum, x), terms.scale).fractions()
        given = with_mass_one(entries, region.space.position)
        lottery = landed(given, {region.space.names[j]: chance for j, chance in mean.items()}, region)
        require(lottery is not None, "Repair, inner range", "a point of the range has no lottery")
        return lottery or given

    return concluded(verdict, region, entries, terms, mend if repair else None, inner.named(), inner.range())


def _errors_in(optimum: PartOptimum, x: Vector) -> list[Measure]:
    part, z = optimum.part, divided(x, 1 / optimum.alpha)
    part.cuts_off(z)
    relaxed = optimum.current().relaxed
    outside = [measures.outside(z, part.limits)] + [
        Measure(Fraction(z.numerators[j], z.denominator), f"{quote(part.limits.names[j])} must have chance 0")
        for j in sorted(part.fixed.intersection(z.numerators))
    ]
    errors = max(outside), measures.gap(z, relaxed), measures.local_gap(z, relaxed)
    where = f"in the range's part {quote(part.name)}"
    where += f", whose alpha is {to_short(optimum.alpha)}" * (optimum.alpha > 1)
    return [Measure(size, f"{where}, {witness}") for size, witness in errors]


def _nearest_optimum(optimum: PartOptimum, x: Vector) -> Vector:
    while True:  # each round adds a row, and a part has finitely many
        face, _ = face_of(optimum.current().relaxed)
        fixed = {**face.fixed, **dict.fromkeys(optimum.part.fixed, 0)}
        z = project(divided(x, 1 / optimum.alpha), face._replace(fixed=fixed))
        if not optimum.part.cuts_off(z):
            return divided(z, optimum.alpha)
