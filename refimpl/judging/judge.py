"""From a claimed lottery to a verdict."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from refimpl.decomposition.public import lottery_of
from refimpl.errors import InputError, InvariantError, RefutedError, quote
from refimpl.formats.lotteries.lottery import Entry, LotteryLike, entries_of
from refimpl.formats.native.verified import check
from refimpl.judging import measures
from refimpl.judging.measures import Measure
from refimpl.judging.repair.repair import repaired, total_variation
from refimpl.judging.verdict import Verdict
from refimpl.mechanism.relaxation import Relaxed, relax
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Instance, require_instance
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import Number, non_negative, to_short
from refimpl.model.polytope import NamedPolytope, Vector, polytope_of


class Terms(NamedTuple):
    """What is claimed, and how closely it must hold."""

    alpha: Fraction
    epsilon: Fraction
    tolerance: Fraction

    @property
    def scale(self) -> Fraction:
        return self.alpha * (1 + self.epsilon)


def certify(
    instance: Instance,
    lottery: LotteryLike,
    *,
    alpha: Number,
    epsilon: Number,
    tolerance: Number = 0,
    repair: bool = False,
    implicit_empty: bool = False,
) -> Verdict:
    """Judge the claim that the mean of `lottery` is x* / (alpha (1 + epsilon)) for some LP optimum x*.

    `lottery` is the path of a JSON or CSV file, a parsed JSON document, a mapping from outcomes to
    probabilities, or (chosen, probability) pairs. An outcome is a collection of names, or a 0/1 vector
    in the order of `instance.variables`. With `implicit_empty`, a lottery that does not list the empty
    outcome gives it what is missing from 1.

    A wrong lottery gets a false Verdict with a witness; only unusable input raises InputError. With
    `repair`, a lottery within `tolerance` also gets the certificate of an exact lottery near it.
    If no lottery at all is exact for this alpha and epsilon, the verdict is then "refuted"; if the
    search can decide neither, it raises LimitError.
    """
    terms = terms_of(alpha, epsilon, tolerance)
    space = polytope_of(require_instance(instance))
    entries = _completed(entries_of(lottery, instance.variables), implicit_empty)
    relaxed = relax(instance, space)
    x = measures.rescaled_mean(entries, space, terms.scale)
    gaps = measures.gap(x, relaxed), measures.local_gap(x, relaxed)
    verdict = _verdict(instance, space, entries, x, *gaps, terms.tolerance)
    if verdict.status == "exact":
        exact = Lottery((entry.chosen, entry.probability) for entry in entries)
        certificate = _certificate(instance, relaxed, exact, terms, "certify")
        return replace(verdict, certificate=certificate, repair_distance=Fraction() if repair else None)
    if verdict:
        return _with_repair(verdict, instance, relaxed, entries, x, terms) if repair else verdict
    if max(verdict.mass_error, verdict.negative_mass) <= terms.tolerance and not verdict.infeasible:
        return _with_advice(verdict, measures.fitting_scale(x, relaxed, terms.scale), terms.scale)
    return verdict


def certify_decomposition(
    instance: Instance,
    lottery: LotteryLike,
    point: Mapping[str, Number],
    *,
    alpha: Number,
    epsilon: Number,
    tolerance: Number = 0,
    implicit_empty: bool = False,
) -> Verdict:
    """Judge the claim that the mean of `lottery` is `point` / (alpha (1 + epsilon)), as `certify` does.

    No LP is solved and values play no part. The verdict's `gap` is the largest difference between
    `point` and the rescaled mean in any variable; its `local_gap` is 0, and it has no certificate.
    """
    terms = terms_of(alpha, epsilon, tolerance)
    space = polytope_of(require_instance(instance))
    target = {name: non_negative(amount, f"the point at {quote(name)}") for name, amount in point.items()}
    if unknown := sorted(set(target).difference(instance.variables), key=str):
        raise InputError(f"the point names {quote(unknown[0])}, which is not a variable")
    entries = _completed(entries_of(lottery, instance.variables), implicit_empty)
    x = measures.rescaled_mean(entries, space, terms.scale)
    distance = measures.distance_to(x, target, space)
    return _verdict(instance, space, entries, x, distance, Measure(), terms.tolerance)


def terms_of(alpha: Number, epsilon: Number, tolerance: Number) -> Terms:
    terms = Terms(
        non_negative(alpha, "alpha"),
        non_negative(epsilon, "epsilon"),
        non_negative(tolerance, "the tolerance"),
    )
    if terms.alpha < 1:
        raise InputError(
            f"alpha is {to_short(terms.alpha, 20)}, and must be at least 1: the mean is x*/alpha"
        )
    if terms.tolerance >= 1:
        raise InputError(
            f"the tolerance is {to_short(terms.tolerance)}, and must be below 1, as 1e-9 is: "
            "at 1, a lottery that never chooses anything would pass"
        )
    return terms


def _completed(entries: list[Entry], implicit_empty: bool) -> list[Entry]:
    """Add the empty outcome if it is implicit and not listed. It never gets a negative probability."""
    if not implicit_empty or not all(entry.chosen for entry in entries):
        return entries
    rest = max(1 - measures.total_mass(entries), Fraction())
    return [*entries, Entry(frozenset(), rest, "the empty outcome")]


def _verdict(
    instance: Instance,
    space: NamedPolytope,
    entries: Sequence[Entry],
    x: Vector,
    gap: Measure,
    local_gap: Measure,
    tolerance: Fraction,
) -> Verdict:
    negative, mass = measures.negative_mass(entries), measures.mass_error(entries)
    outside = measures.outside(x, space)
    errors = [negative, mass, outside, gap, local_gap]  # a cause comes before its effects
    largest = max(error.size for error in errors)
    witness = next((error.witness for error in errors if error.size > tolerance), None)
    if infeasible := measures.infeasible_entries(entries, space):
        witness = measures.objection(infeasible[0], instance)
    return Verdict(
        status="refuted" if witness is not None else "within tolerance" if largest else "exact",
        witness=witness,
        mass_error=mass.size,
        negative_mass=negative.size,
        outside=outside.size,
        gap=gap.size,
        local_gap=local_gap.size,
        infeasible=tuple(dict.fromkeys(entry.chosen for entry in infeasible)),
        needed_tolerance=None if infeasible or largest >= 1 else largest,
    )


def _with_advice(verdict: Verdict, fitting: Fraction | None, scale: Fraction) -> Verdict:
    if fitting is None:
        return verdict
    advice = f"The mean fits alpha (1 + epsilon) = {to_short(fitting, 8)}, not {to_short(scale, 8)}"
    return replace(verdict, witness=f"{verdict.witness}. {advice}")


def _with_repair(
    verdict: Verdict, instance: Instance, relaxed: Relaxed, entries: Sequence[Entry], x: Vector, terms: Terms
) -> Verdict:
    mixture = repaired(entries, x, relaxed, terms.scale)
    if mixture is None:
        witness = (
            "the lottery is within the tolerance, but no repair exists: alpha (1 + epsilon) is "
            f"{to_short(terms.scale, 20)}, and every LP optimum divided by that needs a total probability "
            "above 1. If alpha or epsilon was rounded, give it as a fraction"
        )
        return replace(verdict, status="refuted", witness=witness, needed_tolerance=None)
    lottery = lottery_of(mixture, relaxed.space.names)
    certificate = _certificate(instance, relaxed, lottery, terms, "repair")
    return replace(verdict, certificate=certificate, repair_distance=total_variation(entries, lottery))


def _certificate(
    instance: Instance, relaxed: Relaxed, lottery: Lottery[str], terms: Terms, method: str
) -> Certificate:
    """Return the checked certificate with the lottery's own x*. Our duals prove every optimum."""
    point = {name: chance * terms.scale for name, chance in lottery.mean().items()}
    relaxation = replace(relaxed.named(), point=point)
    certificate = Certificate(
        instance, terms.alpha, terms.epsilon, relaxation, lottery, run={"method": method}
    )
    try:
        check(certificate)
    except RefutedError as error:
        raise InvariantError(error.cause, statement="the checker accepts what certify accepts") from None
    return certificate
