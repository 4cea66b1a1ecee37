"""Results by the agents' attributes, in groups too large to show any one agent."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count, pairwise
from math import floor

from refimpl.auditing.findings import AgentFigures, Group
from refimpl.model.instance import Agent
from refimpl.model.numbers import total

_Groups = list[tuple[str, list[str]]]  # each group's label and members

_MOST_GROUPS = 40  # of one attribute; more than this many different numbers are put into bands
_MOST_BANDS = 10
_UNSTATED = "(not stated)"
_OTHERS = "(all others)"
_PLAIN = re.compile(r"(-?[0-9]{1,15})(?:([.,])([0-9]+))?")
_GROUPED = re.compile(  # in threes, or in twos before the last three as in India
    r"(-?[1-9][0-9]{0,2}([.,'’\s])(?:(?:[0-9]{3}\2){0,3}|(?:[0-9]{2}\2){1,5})[0-9]{3})(?:(?!\2)([.,])([0-9]+))?"
)


def groups_of(
    agents: Sequence[Agent], figures: Mapping[str, AgentFigures], least: int
) -> dict[str, tuple[Group, ...]]:
    """Divide all agents by each attribute into groups of `least` or more, or into none if that leaves one."""
    holders: dict[str, dict[str, str]] = defaultdict(dict)
    for agent in agents:
        for attribute, text in agent.attributes.items():
            if text.strip():
                holders[attribute][agent.name] = text.strip()
    result = {}
    for attribute, texts in sorted(holders.items()):
        groups = _divide(attribute, texts, list(figures), least) if len(texts) >= least else []
        result[attribute] = tuple(_group(label, [figures[a] for a in members]) for label, members in groups)
    return result


def _divide(attribute: str, texts: Mapping[str, str], everyone: list[str], least: int) -> _Groups:
    floors, mark = _floors(set(texts.values()))
    numbers = {name: floors[text] for name, text in texts.items() if text in floors}
    banded = len(numbers) >= least and (
        attribute.casefold() == "age" or len({texts[name] for name in numbers}) > _MOST_GROUPS
    )
    by_label = defaultdict(list)
    for name in everyone:
        if not (banded and name in numbers):
            by_label[texts.get(name, _UNSTATED)].append(name)
    others = by_label.pop(_OTHERS, [])
    named = sorted(by_label.items(), key=lambda group: (-len(group[1]), group[0]))
    kept = [group for group in named[:_MOST_GROUPS] if len(group[1]) >= least]
    others += [name for _, members in named[len(kept) :] for name in members]
    groups = (_bands(numbers, least, mark) if banded else []) + sorted(
        kept, key=lambda group: _order(group[0])
    )
    if len(others) >= least:
        groups.append((_OTHERS, others))
    elif others and groups:  # left out, they would show as the difference from the total
        k = min(range(len(groups)), key=lambda k: len(groups[k][1]))
        groups[k] = (f"{groups[k][0]}, with all others", groups[k][1] + others)
    return groups if len(groups) > 1 else []


def _floors(texts: set[str]) -> tuple[dict[str, int], str]:
    """Return each text that is a number, rounded down, and the mark that sets off thousands, if any does.

    The mark in 50,000 or 50.000 does so, unless another text, such as 0.5, has it before decimals. Bands
    are labelled with the same mark, so their labels are right even where 1.750 was meant as 1.75.
    """
    grouped = {text: match for text in texts if (match := _GROUPED.fullmatch(text))}
    plain = {text: match for text in texts if (match := _PLAIN.fullmatch(text))}
    decimal = {match[2] for text, match in plain.items() if text not in grouped}
    decimal |= {match[3] for match in grouped.values()}
    marks = Counter(match[2] for match in grouped.values() if match[2] not in decimal)
    mark = max(sorted(marks), key=marks.__getitem__, default="")
    parts = {text: (match[1], match[3]) for text, match in plain.items()}
    parts |= {text: (m[1].replace(m[2], ""), m[4]) for text, m in grouped.items() if m[2] not in decimal}
    return {text: floor(Decimal(f"{whole}.{rest or 0}")) for text, (whole, rest) in parts.items()}, mark


def _order(label: str) -> tuple[bool, list[str | int]]:
    """Put "ward 9" before "ward 10"."""
    parts = re.split(r"([0-9]{1,15})", label.casefold())
    return label == _UNSTATED, [int(part) if k % 2 else part for k, part in enumerate(parts)]


def _bands(numbers: Mapping[str, int], least: int, mark: str) -> _Groups:
    """Cut at round numbers, and join neighbours until each band is large enough. Both ends stay open."""
    ranked = sorted(numbers, key=numbers.__getitem__)
    span = numbers[ranked[-1 - len(ranked) // 20]] - numbers[ranked[len(ranked) // 20]]
    width = next(w for k in count() for w in (10**k, 2 * 10**k, 5 * 10**k) if w * _MOST_BANDS > span)
    bands: list[list[str]] = [[]]
    starts = [0]
    for k, name in enumerate(ranked):
        start = numbers[name] // width * width
        full = len(bands[-1]) >= least and len(ranked) - k >= least and len(bands) < _MOST_GROUPS
        if full and start > numbers[bands[-1][-1]]:
            bands.append([])
            starts.append(start)
        bands[-1].append(name)
    if len(bands) == 1:
        return [("any number", ranked)]

    def text(number: int) -> str:
        return f"{number:,}".replace(",", mark)

    middle = [
        text(a) if b == a + 1 else f"{text(a)}{' to ' if a < 0 else '–'}{text(b - 1)}"
        for a, b in pairwise(starts[1:])
    ]
    return list(
        zip([f"under {text(starts[1])}", *middle, f"{text(starts[-1])} and over"], bands, strict=True)
    )


def _group(label: str, members: list[AgentFigures]) -> Group:
    size = len(members)
    value, best = total(one.expected_value for one in members), total(one.best_alone for one in members)
    payments = [one.expected_payment for one in members if one.expected_payment is not None]
    return Group(
        label=label,
        size=size,
        expected_value=value / size,
        chance_of_nothing=total(one.chance_of_nothing for one in members) / size,
        expected_payment=total(payments) / size if payments else None,
        share_of_best=value / best if best else None,
    )
