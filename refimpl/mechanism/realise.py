"""From a given point to a lottery. No optimum is sought, and none is claimed."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from math import ceil, floor
from typing import Any, cast

from refimpl.decomposition import pipeline, snapping
from refimpl.decomposition.adapter import Known, Point, Verifier, numbered_form
from refimpl.decomposition.flows import by_flows, out_of_reach
from refimpl.decomposition.network import Bihierarchy, bihierarchy_of
from refimpl.decomposition.public import Step, lottery_of, observer
from refimpl.errors import InputError, Notice, quote
from refimpl.formats.native.verified import vouched
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Instance, require_instance
from refimpl.model.lottery import Lottery
from refimpl.model.numbers import Number, non_negative, to_text
from refimpl.model.point import DEFAULT_SNAP, PointError, point_of, snap_of
from refimpl.model.polytope import polytope_of
from refimpl.model.vectors import Matrix


def decompose(
    point: Point | Matrix,
    verifier: Verifier | None = None,
    epsilon: Number | None = None,
    *,
    method: str = "clipped",
    polytope: Known = None,
    on_step: Callable[[Step], object] | None = None,
) -> Lottery[Any]:
    """Return a lottery whose mean is exactly `point` / (alpha (1 + epsilon)).

    `point` is any point of the verifier's polytope: a map from names to numbers, or a list, whose
    names are then the positions. `epsilon` is 1/100 unless given, and 0 for the lossless method.

    Each outcome is part of an answer of the verifier. To have those checked for feasibility, give the
    `polytope`: an Instance, or a function that says whether an outcome is feasible. A verifier that
    leaves it or misses its alpha raises VerifierError, which carries the weights that show the fault.

    With no verifier, this is the lottery of `realise(point, polytope)`, so `point` may be a matrix.
    """
    if verifier is not None:
        eps = pipeline.epsilon_for(method, epsilon)
        numbered, x = numbered_form(cast(Point, point), verifier, polytope)
        result = pipeline.decompose(x, numbered, eps, method, observer(on_step, numbered.names))
        return lottery_of(result.lottery, numbered.names)
    if callable(polytope):
        raise InputError("a polytope that is only a function needs a verifier: give one, or an Instance")
    given = point_of(point)
    lottery = realise(given, polytope, epsilon, method=method, on_step=on_step).lottery
    if polytope is not None or given.rows:
        return lottery
    keys = dict(zip(given, getattr(point, "keys", lambda: range(len(given)))(), strict=True))  # as given
    return Lottery((map(keys.__getitem__, outcome), chance) for outcome, chance in lottery.items())


def realise(
    point: Point | Matrix,
    instance: Instance | None = None,
    epsilon: Number | None = None,
    *,
    method: str = "clipped",
    snap: Number = DEFAULT_SNAP,
    on_step: Callable[[Step], object] | None = None,
) -> Certificate:
    """Return a certificate for a lottery that realises the chances in `point`, a vector or a matrix.

    With no `instance`, a list's total, or each row and column sum, stays between its floor and its ceiling.
    The point first moves by at most `snap` in each entry, to undo errors of rounding. The certificate's
    `point` is the result, and its `run["moved"]` the largest move.

    If the rows split into two laminar families, the mean is that point. For other packing rows it is
    that point / (alpha (1 + epsilon)), by `method`. Other rows, or a point outside, raise InputError.
    """
    given, distance = point_of(point), snap_of(snap)
    if instance is None:
        instance = given.implied_instance(distance)
        given.note_near_miss(instance)
    else:
        given = given.on(require_instance(instance))
    families = bihierarchy_of(instance)
    if isinstance(families, str) and not instance.is_packing:
        raise InputError(
            f"{families}, so the rows are not two laminar families. With minimums, it is then NP-hard to "
            "find a lottery. refimpl certify --point judges and repairs one that another program has found"
        )
    x = snapping.snap(given.chances, instance, distance, families)
    if isinstance(families, str) or not _within_reach(x, families, instance):
        eps = pipeline.epsilon_for(method, epsilon)
        lottery, alpha, run = _by_the_paper(x, instance, eps, method, on_step)
    else:
        _note_unused(method, epsilon)
        lottery, alpha, eps, run = by_flows(x, families), Fraction(1), Fraction(), {"method": "flows"}
        moved = snapping.largest_move(given.chances, x)
        if moved and (swept := snapping.without_dust(lottery, distance - moved)) is not lottery:
            lottery, x = swept, swept.mean()
    run |= {"snap": to_text(distance), "moved": to_text(snapping.largest_move(given.chances, x))}
    return vouched(Certificate(instance, alpha, eps, None, lottery, run=run, point=x))


def _note_unused(method: str, epsilon: Number | None) -> None:
    pipeline.epsilon_for(method, None)  # refuses an unknown method
    if method not in ("clipped", "lossless") or (epsilon is not None and non_negative(epsilon, "epsilon")):
        warnings.warn(Notice("flows lose nothing here, so epsilon and method were not used"), stacklevel=3)


def _within_reach(x: Mapping[str, Fraction], families: Bihierarchy, instance: Instance) -> bool:
    """Return whether some lottery has the mean `x`. If none has, only a packing may scale it down."""
    quota = out_of_reach(x, families)
    if quota and not instance.is_packing:
        raise PointError(
            f"the point breaks constraint {quote(quota.name)} in whole numbers: every outcome "
            f"chooses from {ceil(quota.low)} to {floor(quota.high)} of its variables"
        )
    return quota is None


def _by_the_paper(
    x: Mapping[str, Fraction],
    instance: Instance,
    epsilon: Fraction,
    method: str,
    on_step: Callable[[Step], object] | None,
) -> tuple[Lottery[str], Fraction, dict[str, Any]]:
    """Return the lottery, its alpha, and how it was found."""
    from refimpl.verifiers.choice import best_verifier, numbered_verifier

    space = polytope_of(instance)
    builtin = best_verifier(space.polytope)
    verifier = numbered_verifier(builtin, space)
    result = pipeline.decompose(space.numbered(x), verifier, epsilon, method, observer(on_step, space.names))
    run = {"method": method, "verifier": builtin.name, "iterations": result.iterations}
    return lottery_of(result.lottery, space.names), builtin.alpha, run
