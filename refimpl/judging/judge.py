"""From a claimed lottery to a verdict."""

from __future__ import annotations

from typing import Any

from refimpl.errors import InputError
from refimpl.formats.lotteries.lottery import Entry, LotteryLike, entries_of
from refimpl.judging.claim import claim_of, terms_of
from refimpl.judging.given import judge_point
from refimpl.judging.measures import total_mass
from refimpl.judging.optimum import judge_inner, judge_optimum
from refimpl.judging.region import Region
from refimpl.judging.verdict import Verdict
from refimpl.model.certificate import require_range
from refimpl.model.instance import require_packing
from refimpl.model.numbers import Number
from refimpl.model.point import DEFAULT_SNAP, snap_of


def certify(
    instance: Any,
    lottery: LotteryLike,
    *,
    alpha: Number | None = None,
    epsilon: Number | None = None,
    tolerance: Number = 0,
    repair: bool = False,
    implicit_empty: bool = False,
    point: Any = None,
    any_point: bool = False,
    snap: Number = DEFAULT_SNAP,
    range: str = "scaled",
) -> Verdict:
    """Judge the claim that `lottery` has feasible outcomes and the mean x / (alpha (1 + epsilon)).

    x is `point`: a mapping, a vector, a matrix or a path. With `any_point` it is any point of the
    polytope. Otherwise it is some optimum of the LP, or with `range="inner"` of the inner range. Alpha and
    epsilon must be given for the LP, and are elsewhere 1 and 0 unless given.

    `instance` is an Instance, a path, or a point, which is then its own `point`. Its total, or each row and
    column sum, must stay between its floor and its ceiling, or at a whole number within `snap` or
    `tolerance`.

    `lottery` is the path of a JSON file or a sheet, a parsed JSON document, a mapping from outcomes to
    probabilities, pairs of the two in either order, or two parallel lists. An outcome is a collection of
    names, a 0/1 vector in the order of `instance.variables`, or a 0/1 matrix. With `implicit_empty`, a
    lottery that does not list the empty outcome gives it what is missing from 1.

    A wrong lottery gets a false Verdict with a witness; only unusable input raises InputError. With
    `repair`, a lottery within `tolerance` also gets the certificate of an exact lottery near it.
    If no lottery at all is exact, the verdict is then "refuted"; if the search can decide neither, it
    raises LimitError.
    """
    terms, distance = terms_of(alpha, epsilon, tolerance), snap_of(snap)
    require_range(range)
    if any_point and point is not None:
        raise InputError("--point and --any-point exclude each other: give one")
    instance, stated = claim_of(instance, point, terms, distance, any_point)
    has_point = any_point or stated is not None
    if has_point and range == "inner":
        raise InputError("--range inner claims an optimum, so it cannot go with a point")
    if not has_point:
        require_packing(instance)
        if range == "scaled" and (alpha is None or epsilon is None):
            raise InputError(
                "a lottery for an LP optimum needs --alpha and --epsilon. "
                "For given chances, use --point or --any-point"
            )
    region, entries = Region(instance), _completed(entries_of(lottery, instance.variables), implicit_empty)
    if has_point:
        return judge_point(region, entries, None if any_point else stated, terms, repair, distance)
    return (judge_inner if range == "inner" else judge_optimum)(region, entries, terms, repair)


def _completed(entries: list[Entry], implicit_empty: bool) -> list[Entry]:
    """Add the empty outcome if it is implicit, not listed, and has a positive probability."""
    if implicit_empty and all(entry.chosen for entry in entries) and (rest := 1 - total_mass(entries)) > 0:
        return [*entries, Entry(frozenset(), rest, "the empty outcome")]
    return entries
