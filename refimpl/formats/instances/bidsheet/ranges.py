"""Lots named together, as in `1-3`, `A1 to A4` or `all`. As one more item, they would be sold twice."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import NamedTuple

from refimpl.errors import LimitError, quote
from refimpl.formats.text.source import Source
from refimpl.model.vectors import folded

MAX_LOTS = 1_000_000  # that the ranges of one sheet stand for

_LOT = re.compile(r"(?P<prefix>.{0,40}?)(?P<position>(?<![0-9])[0-9]{1,9}|(?<![^\W\d])[a-z])")
_DASH = re.compile(r" ?(?:->|[-‐‑‒–—−~]{1,2}|\.{2,3}|:(?=[a-z])) ?| (?:to|through|thru|until|till) ")
_EVERYTHING = re.compile(r"(?:all|every|both)(?: (?:the )?(?:lots?|items?|goods|of them))?|everything")
_AS_NAME = 'if it is the name of one item, put "1 x" before it'


class _Span(NamedTuple):
    first: int
    last: int
    name: str


_Family = tuple[str, bool]  # what stands before the lots' numbers, and whether these are letters


def is_range(text: str) -> bool:
    return _span(text) is not None


def lots_in_ranges(
    source: Source, lines: Mapping[str, int], literal: Collection[str]
) -> dict[str, list[str]]:
    """Return the lots of each name that is a range. `lines` has all names; `literal` ones have a quantity.

    Ranges are spelt out if one holds a lot that the sheet also names alone. If they merely overlap, as
    the hours 9-10 and 10-11 do, they are refused. Otherwise they meet nothing, and stay single items.
    """
    alone: defaultdict[_Family, dict[int, str]] = defaultdict(dict)
    spans: defaultdict[_Family, list[_Span]] = defaultdict(list)
    for name, line in lines.items():
        if found := _span(name):
            spans[found[0]].append(found[1])
        elif match := _LOT.fullmatch(folded(name)):
            other = alone[_family(match)].setdefault(_position(match), name)
            if folded(other) != folded(name) and (name.isdigit() or other.isdigit()):
                raise source.error(f"{quote(name)} and {quote(other)} may be one lot: spell it one way", line)
        elif _EVERYTHING.fullmatch(folded(name)) and folded(name) not in literal and len(lines) > 1:
            raise source.error(f"{quote(name)} may stand for several items: list them, or {_AS_NAME}", line)
    lots: dict[str, list[str]] = {}
    for family, listed in spans.items():
        if clash := _clash(listed, alone[family]):
            name, other = clash
            cause = f"{quote(name)}, if it is a range of lots, overlaps {quote(other)}"
            backwards = any(span.first >= span.last for span in listed)  # as in a grid: 1-1, 1-2, 2-1
            marked = any(folded(span.name) in literal for span in listed)
            if folded(name) in literal or ((backwards or marked) and is_range(other)):
                source.notice(f"{cause}; both were read as single items")
            elif is_range(other) or backwards or marked:
                raise source.error(f'{cause}: list its lots, as in "1 + 2 + 3", or {_AS_NAME}', lines[name])
            else:
                room = MAX_LOTS - sum(map(len, lots.values()))
                require_few(source, sum(span.last - span.first + 1 for span in listed), room, lines[name])
                lots |= {span.name: _spelt_out(span, alone[family], other) for span in listed}
                ends = f"{quote(lots[name][0])} to {quote(lots[name][-1])}"
                source.notice(f"{quote(name)} on line {lines[name]} was read as the lots {ends}: {_AS_NAME}")
    return lots


def require_few(source: Source, lots: int, room: int = MAX_LOTS, line: int | None = None) -> None:
    if lots > room:
        raise LimitError(
            f"the ranges hold more than the limit of {MAX_LOTS:,} lots", file=source.name, line=line
        )


def _span(name: str) -> tuple[_Family, _Span] | None:
    text = folded(name) if len(name) < 120 else ""
    for dash in _DASH.finditer(text):
        first, last = _LOT.fullmatch(text[: dash.start()]), _LOT.fullmatch(text[dash.end() :])
        if first and last:
            (stem, lettered), again = _family(first), _family(last)
            # The end may leave out a prefix of letters: A1-3 is a range, but 2031-01-03 a date.
            if again == (stem, lettered) or (again == ("", lettered) and stem.isalpha()):
                return (stem, lettered), _Span(_position(first), _position(last), name)
    return None


def _family(match: re.Match[str]) -> _Family:
    return _stem(match["prefix"]), match["position"].isalpha()


def _stem(prefix: str) -> str:
    """Return `prefix` without what only says "lot", so that "Lots 1-3" holds "lot 2" and "2"."""
    return re.sub(r"\b(?:from|lots?|items?|nos?|nr)\b|(?<=[a-z]{3})s\b|[\W_]", "", prefix)


def _position(match: re.Match[str]) -> int:
    text = match["position"]
    return int(text) if text.isdigit() else ord(text)


def _clash(spans: list[_Span], alone: Mapping[int, str]) -> tuple[str, str] | None:
    """Return a range and a lot inside it or, failing that, another range that overlaps it."""
    ordered = sorted(span for span in spans if span.first < span.last)
    singles = sorted(alone, reverse=True)
    for span in ordered:
        while singles and singles[-1] < span.first:
            singles.pop()
        if singles and singles[-1] <= span.last:
            return span.name, alone[singles[-1]]
    pairs = ((a, b) for a, b in pairwise(ordered) if b.first <= a.last and folded(a.name) != folded(b.name))
    return next(((b.name, a.name) for a, b in pairs), None)


def _spelt_out(span: _Span, alone: Mapping[int, str], model: str) -> list[str]:
    """Return the lots of `span` as the sheet spells them, or else in the manner of the lot `model`."""
    prefix = model.rstrip("0123456789")
    digits = model[len(prefix) :]

    def spelt(k: int) -> str:
        if digits:
            return prefix + str(k).zfill(len(digits) if digits[0] == "0" else 1)
        return model[:-1] + (chr(k).upper() if model[-1].isupper() else chr(k))

    return [alone.get(k) or spelt(k) for k in range(span.first, span.last + 1)]
