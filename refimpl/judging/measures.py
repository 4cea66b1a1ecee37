"""How far a lottery is from right. Each measure is a ratio, and is 0 exactly when its condition holds.

Throughout, x is the rescaled mean: alpha (1 + epsilon) times each variable's chance.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.decomposition.numbered import divided
from refimpl.errors import quote, quote_some
from refimpl.formats.lotteries.lottery import Entry
from refimpl.judging.region import Region
from refimpl.judging.verdict import Verdict
from refimpl.lp.program import reduced_costs
from refimpl.mechanism.relaxation import Relaxed
from refimpl.model.numbers import over_common_denominator, to_short
from refimpl.model.polytope import NamedPolytope, Vector

_X = "the mean times alpha (1 + epsilon)"
_NOISE = Fraction(1, 10**9)


class Measure(NamedTuple):
    """The `size` of an error, and a sentence that says where it is."""

    size: Fraction = Fraction()
    witness: str = ""


def verdict_of(
    region: Region,
    entries: Sequence[Entry],
    tolerance: Fraction,
    outside: Measure,
    gap: Measure,
    local_gap: Measure | None = None,
) -> Verdict:
    """Return the verdict on `entries`, whose x has these errors. It has no certificate yet."""
    negative, mass = negative_mass(entries), mass_error(entries, region.admits(frozenset()))
    errors = [negative, mass, outside, gap, local_gap or Measure()]  # a cause comes before its effects
    largest = max(error.size for error in errors)
    witness = next((error.witness for error in errors if error.size > tolerance), None)
    if infeasible := [entry for entry in entries if not region.admits(entry.chosen)]:
        witness = objection(infeasible[0], region)
    return Verdict(
        status="refuted" if witness is not None else "within tolerance" if largest else "exact",
        witness=witness,
        mass_error=mass.size,
        negative_mass=negative.size,
        outside=outside.size,
        gap=gap.size,
        local_gap=errors[-1].size,
        infeasible=tuple(dict.fromkeys(entry.chosen for entry in infeasible)),
        needed_tolerance=None if infeasible or largest >= 1 else largest,
    )


def rescaled_mean(entries: Sequence[Entry], space: NamedPolytope, scale: Fraction) -> Vector:
    """Return x without the oversized variables.

    A negative probability counts as 0. Otherwise one that is small enough for the tolerance could,
    times a large `scale`, cancel a real error.
    """
    positive = [entry for entry in entries if entry.probability.numerator > 0]
    weights, total = over_common_denominator(entry.probability for entry in positive)
    sums: dict[str, int] = defaultdict(int)
    for entry, weight in zip(positive, weights, strict=True):
        for name in entry.chosen:
            sums[name] += weight
    x = {j: sums[name] * scale.numerator for j, name in enumerate(space.names) if name in sums}
    return Vector(x, total * scale.denominator)


def total_mass(entries: Sequence[Entry]) -> Fraction:
    weights, total = over_common_denominator(entry.probability for entry in entries)
    return Fraction(sum(weights), total)


def objection(entry: Entry, region: Region) -> str:
    """Say which constraint the infeasible `entry` breaks."""
    return f"{entry.label} {region.objection(entry.chosen)}"


def mass_error(entries: Sequence[Entry], may_be_empty: bool = True) -> Measure:
    """|sum of the probabilities - 1|."""
    excess = total_mass(entries) - 1
    witness = f"the probabilities sum to {to_short(abs(excess))} {'more' if excess > 0 else 'less'} than 1"
    if excess < 0 and not all(entry.chosen for entry in entries):
        witness += ", the empty outcome included"
    elif excess < 0 and may_be_empty:
        witness += " (if the empty outcome takes the rest, say so with --implicit-empty)"
    return Measure(abs(excess), witness)


def negative_mass(entries: Sequence[Entry]) -> Measure:
    """The sum of the negative probabilities' sizes, before repeated outcomes are merged."""
    negative = [entry for entry in entries if entry.probability.numerator < 0]
    if not negative:
        return Measure()
    worst = min(negative, key=lambda entry: entry.probability)
    witness = f"{worst.label}, which chooses {quote_some(sorted(worst.chosen))}, has the negative probability"
    return Measure(-total_mass(negative), f"{witness} {to_short(worst.probability)}")


def outside(x: Vector, space: NamedPolytope, scale: Fraction | None = None) -> Measure:
    """The least r for which x / (1 + r) lies in the polytope."""
    amounts, q = x
    capacities = space.polytope.capacities
    loads = {~j: Fraction(amount, q) for j, amount in amounts.items() if amount > q}
    for i, load in sorted(space.polytope.loads(amounts).items()):
        if load > capacities[i] * q:
            loads[i] = Fraction(load, capacities[i] * q)
    if not loads:
        return Measure()
    i = max(loads, key=loads.__getitem__)
    called, excess = _called(scale), to_short(loads[i] - 1)
    if i < 0:
        return Measure(loads[i] - 1, f"{called} exceeds 1 by {excess} at {quote(space.names[~i])}")
    name = quote(space.constraints[i].name)
    return Measure(loads[i] - 1, f"{called} overloads constraint {name} by {excess} of its capacity")


def gap(x: Vector, relaxed: Relaxed) -> Measure:
    """|value of x - LP value| / LP value. If the LP value is 0, so is that of every x."""
    share, optimum = _share_of_optimum(x, relaxed), relaxed.solution.value / relaxed.unit
    side = f"{'above' if share > 1 else 'below'} the LP optimum {to_short(optimum, 9)}"
    witness = f"{_X} is worth {to_short(share * optimum, 9)}, which is {side}"
    return Measure(abs(share - 1), f"{witness} by {to_short(abs(share - 1))} of it")


def fitting_scale(x: Vector, relaxed: Relaxed, scale: Fraction) -> Fraction | None:
    """Return the divisor that the mean seems to have, if it is clearly not `scale`. This is only advice."""
    share = _share_of_optimum(x, relaxed)
    if abs(share - 1) < 1000 * _NOISE or not 0 < share <= scale * (1 + _NOISE):
        return None
    return scale / share if outside(divided(x, share), relaxed.space).size < _NOISE else None


def _share_of_optimum(x: Vector, relaxed: Relaxed) -> Fraction:
    pairs = zip(relaxed.variables, relaxed.program.values, strict=True)
    value = Fraction(sum(c * x.numerators.get(j, 0) for j, c in pairs), x.denominator)
    return value / relaxed.solution.value if relaxed.solution.value else Fraction(1)


def local_gap(x: Vector, relaxed: Relaxed) -> Measure:
    """The largest term of the duality gap, each measured against the values that it concerns.

    The gap alone would let one huge value hide any treatment of the small ones.
    """
    return max(_gap_terms(x, relaxed), key=lambda term: term.size, default=Measure())


def _gap_terms(x: Vector, relaxed: Relaxed) -> Iterator[Measure]:
    # With optimal duals y, prices p = A^T y and reduced costs r = c - p,
    #     LP - c.x  =  sum_j (r_j+ (1 - x_j) + r_j- x_j)  +  sum_i y_i (b_i - A_i x).
    # A variable's term is divided by its stake, max(c_j, p_j). In a row's term the slack is divided by
    # b_i, and y_i gives way to the largest share that it has in any stake. So every term is at most 1
    # inside the polytope, and at most the distance that it multiplies.
    space, program, duals = relaxed.space, relaxed.program, relaxed.solution.duals
    amounts, q = x
    costs = reduced_costs(program.polytope, program.values, duals)
    stakes = [c * duals.denominator - min(r, 0) for c, r in zip(program.values, costs, strict=True)]
    for j, cost, stake in zip(relaxed.variables, costs, stakes, strict=True):
        bound = int(cost > 0)
        if cost and (distance := abs(amounts.get(j, 0) - bound * q)):
            witness = f"every LP optimum has {quote(space.names[j])} at {bound}, but {_X} is"
            size = Fraction(abs(cost) * distance, stake * q)
            yield Measure(size, f"{witness} {to_short(Fraction(distance, q))} away from that")
    loads = space.polytope.loads(amounts)
    for k, dual in duals.numerators.items():
        i = relaxed.rows[k]
        if dual and (slack := 1 - Fraction(loads.get(i, 0), space.polytope.capacities[i] * q)) > 0:
            share = max(Fraction(a * dual, stakes[j]) for j, a in program.polytope.rows[k].items())
            witness = f"every LP optimum fills constraint {quote(space.constraints[i].name)}, but {_X} leaves"
            yield Measure(share * slack, f"{witness} {to_short(slack)} of its capacity unused")


def distance_to(x: Vector, point: Mapping[str, Fraction], space: NamedPolytope, scale: Fraction) -> Measure:
    """The largest difference between x and `point` in any variable."""
    errors = differences({space.names[j]: amount for j, amount in x.fractions().items()}, point)
    if not errors:
        return Measure()
    name = max(sorted(errors), key=lambda name: abs(errors[name]))
    size, side = abs(errors[name]), "above" if errors[name] > 0 else "below"
    wanted = to_short(point.get(name, 0))
    return Measure(
        size, f"at {quote(name)}, {_called(scale)} is {to_short(size)} {side} the point's {wanted}"
    )


def _called(scale: Fraction | None) -> str:
    return "the mean" if scale == 1 else _X


def differences(x: Mapping[str, Fraction], point: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """Return the non-zero entries of x - `point`."""
    pairs = ((name, x.get(name, 0), point.get(name, 0)) for name in {**x, **point})
    return {name: Fraction(here - there) for name, here, there in pairs if here != there}
