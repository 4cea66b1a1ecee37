"""A panel drawn from a pool under quotas. The two sheets and `refimpl.panel` both come down to it."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from refimpl.errors import InputError, Notice, quote, quote_some
from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import Number, exact, to_short
from refimpl.model.vectors import at, entries_of, folded, number_of

_ONE = Fraction(1)


class Volunteer(NamedTuple):
    """`file` and `line` say where it was read, if it was."""

    name: str
    attributes: Mapping[str, str]
    file: str | None = None
    line: int | None = None


class PanelQuota(NamedTuple):
    """From `low` to `high` members have this `value` of the `feature`. None is no upper limit."""

    feature: str
    value: str
    low: Fraction
    high: Fraction | None
    file: str | None = None
    line: int | None = None


def panel(pool: Any, quotas: Any, size: Number) -> Instance:
    """Return the problem of choosing `size` volunteers from `pool` within `quotas`.

    `pool` maps names to attributes, or lists attributes among which "id" is the name. `quotas` is
    {feature: {value: (min, max)}}, or lists the rows of a sheet of quotas as mappings. Either may be a
    pandas table.
    """
    volunteers = []
    for key, entry in _records(pool, "pool").items():
        place = at("pool", key)
        attributes = {title: str(value).strip() for title, value in _record(entry, place).items()}
        titles = [title for title in attributes if folded(title) == "id"]
        volunteers.append(Volunteer(attributes.pop(titles[0]) if titles else key, attributes))
    return panel_of(volunteers, _given_quotas(quotas), exact(size, "the size"), _warn)


def _given_quotas(quotas: Any) -> list[PanelQuota]:
    listed: list[tuple[str, object, object, Any]] = []
    for key, entry in _records(quotas, "quotas").items():
        place = at("quotas", key)
        record = _record(entry, place)
        if isinstance(quotas, Mapping):
            listed += [(at(place, value), key, value, bounds) for value, bounds in record.items()]
        elif columns := quota_columns(list(record := {folded(k): cell for k, cell in record.items()})):
            listed.append((place, record[columns[0]], record[columns[1]], record))
        else:
            raise InputError(f"{place} must have the keys feature, value, min and max")
    result = []
    for place, feature, value, bounds in listed:
        try:
            low, high = (bounds["min"], bounds["max"]) if isinstance(bounds, Mapping) else bounds
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{place} must have a min and a max") from None
        most = None if high is None else number_of(high, f"the max of {place}")
        result.append(PanelQuota(str(feature), str(value), number_of(low, f"the min of {place}"), most))
    return result


def _records(data: Any, what: str) -> dict[str, object]:
    return entries_of(data.to_dict("index") if hasattr(data, "iterrows") else data, what)


def _record(entry: object, place: str) -> dict[str, object]:
    if not hasattr(entry, "items"):
        raise InputError(f"{place} must be a mapping, not {type(entry).__name__}")
    return entries_of(entry, place)


def _warn(text: str) -> None:
    warnings.warn(Notice(text), stacklevel=4)


def quota_columns(titles: Sequence[str]) -> tuple[str, str] | None:
    """Return the titles that stand for the feature and for its value, in the layouts of sortition tools."""
    layouts = ("feature", "value"), ("category", "feature"), ("category", "name"), ("category", "value")
    return next((layout for layout in layouts if set(layout) <= set(titles)), None)


def panel_of(
    pool: Sequence[Volunteer], quotas: Sequence[PanelQuota], size: Fraction, notice: Callable[[str], object]
) -> Instance:
    """Each volunteer is a variable, and an agent who values its own seat at 1.

    Features and values match whatever their letter case and spacing, and take the spelling of the quotas.
    """
    if size.denominator != 1 or not 1 <= size <= len(pool):
        cause = f"the size must be a whole number from 1 to that of the pool, {len(pool):,}"
        raise InputError(f"{cause}, not {to_short(size)}")
    attributes: dict[str, dict[str, str]] = {}
    for volunteer in pool:
        if volunteer.name in attributes:
            raise _error(
                volunteer, f"two volunteers are called {quote(volunteer.name)}: give each its own id"
            )
        attributes[volunteer.name] = dict(volunteer.attributes)
    constraints = [Constraint("size", dict.fromkeys(attributes, _ONE), size, size)]
    for of_feature in _by_feature(quotas):
        feature = of_feature[0].feature
        members = _respell(pool, attributes, feature, {folded(q.value): q.value for q in of_feature})
        rows = [_row(feature, quota, members, size) for quota in of_feature]
        if free := sorted(members.keys() - {quota.value for quota in of_feature}):
            notice(f"no quota of {quote(feature)} covers the volunteers with {quote_some(free)}")
        least = sum(row.minimum for row in rows)
        most = sum(min(int(row.capacity), len(row.weights)) for row in rows) + sum(
            len(members[v]) for v in free
        )
        if not least <= size <= most:
            seats = f"need {least} seats" if least > size else f"let this pool fill only {most}"
            raise _error(of_feature[0], f"the quotas of {quote(feature)} {seats}, but the size is {size}")
        constraints += rows
    return Instance(attributes, constraints, [Agent(n, {n: _ONE}, attributes[n]) for n in attributes])


def _by_feature(quotas: Sequence[PanelQuota]) -> list[list[PanelQuota]]:
    features: dict[str, dict[str, PanelQuota]] = defaultdict(dict)
    for quota in quotas:
        if features[folded(quota.feature)].setdefault(folded(quota.value), quota) is not quota:
            raise _error(quota, f"the quota {quote(f'{quota.feature}: {quota.value}')} is given twice")
    return [list(values.values()) for values in features.values()]


def _respell(
    pool: Sequence[Volunteer], attributes: Mapping[str, dict[str, str]], feature: str, values: dict[str, str]
) -> dict[str, list[str]]:
    """Spell one feature in `attributes` as the quotas do. Return the volunteers with each of its values."""
    members, key = defaultdict(list), folded(feature)
    for volunteer in pool:
        own = attributes[volunteer.name]
        title = feature if feature in own else next((title for title in own if folded(title) == key), None)
        if title is None:
            raise _error(volunteer, f"{quote(volunteer.name)} has no {quote(feature)}, which has quotas")
        value = own.pop(title)
        own[feature] = values.setdefault(folded(value), value)
        members[own[feature]].append(volunteer.name)
    return members


def _row(feature: str, quota: PanelQuota, pool: Mapping[str, Sequence[str]], size: Fraction) -> Constraint:
    name, members = f"{feature}: {quota.value}", pool.get(quota.value, [])
    high = max(size, quota.low) if quota.high is None else quota.high
    for side, bound in (("minimum", quota.low), ("maximum", high)):
        if bound < 0 or bound.denominator != 1:
            raise _error(
                quota, f"the {side} of {quote(name)} must be a count of seats, not {to_short(bound)}"
            )
    if quota.low > high or quota.low > len(members):
        has = f"{len(members):,}" if members else f"none, only {quote_some(sorted(pool))}"
        limit = f"the maximum is {to_short(high)}" if quota.low > high else f"the pool has {has}"
        raise _error(quota, f"the minimum of {quote(name)} is {to_short(quota.low)}, but {limit}")
    return Constraint(name, dict.fromkeys(members, _ONE), high, quota.low)


def _error(culprit: Volunteer | PanelQuota, cause: str) -> InputError:
    return InputError(cause, file=culprit.file, line=culprit.line)
