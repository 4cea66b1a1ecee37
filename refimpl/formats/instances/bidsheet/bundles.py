"""The items of a bid sheet as people list them: `north + south`, `a b`, `2 x seat, 1 x desk`."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.bidsheet.ranges import is_range, lots_in_ranges, require_few
from refimpl.formats.text.decimals import Written, read_numbers
from refimpl.formats.text.source import Source
from refimpl.model.vectors import folded

Bundle = list[tuple[str, Fraction]]  # items as spelt, with their quantities
_Entries = list[tuple[int, list[tuple[str, str]]]]  # by line, the same with quantities as written

_SEPARATOR = re.compile(r"[+;|\n，；、]|(?<![0-9]),|,(?![0-9])")
_NUMBER = r"-?[0-9][0-9.,/]*+(?:[eE]-?[0-9]++)?"
_QUANTIFIED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<quantity>{_NUMBER})(?: ?[*×] ?| ?x |x(?=[^\W\d]))(?P<name>.+)",  # 2 x seat, 2*seat, 2xseat
        rf"(?P<name>.+?) ?[*×:=] ?(?!0[0-9])(?P<quantity>{_NUMBER})",  # seat:2, but 9:00 is a name
        rf"(?P<name>(?![a-z][0-9]+ ).+) x ?(?P<quantity>{_NUMBER})",  # seat x2, but x1 x2 are two items
        rf"(?P<name>.+?) ?\((?P<quantity>{_NUMBER})\)",  # seat (2)
        rf"(?P<quantity>{_NUMBER}) (?P<name>[^\W\d].*)",  # 2 seats
    )
]
_JOINERS = frozenset(["and", "or", "xor", "&", "/", "-", "–"])
_JOINT = re.compile(r" (?:and|or|xor) | ?[&/] ?")
_HOW = 'separate items with "+", and write a quantity as in "2 x seat"'


def read_bundles(source: Source, cells: Sequence[tuple[int, str]], *, apart: bool) -> list[Bundle]:
    """Return the bundle of each cell, given as its line and its text.

    Names may hold spaces if any cell has a separator, or if a bid's items stand `apart` in several cells.
    Otherwise spaces separate the items.
    """
    lists = [(line, _split(source, line, text)) for line, text in cells]
    if apart or any(
        _SEPARATOR.search(text) or len(parts) > 1 for (_, text), (_, parts) in zip(cells, lists, strict=True)
    ):
        entries = [(line, [_quantified(part) for part in parts]) for line, parts in lists]
        _require_one_style(source, entries, {line for line, text in cells if _SEPARATOR.search(text)})
    else:
        lists = [(line, _by_spaces(source, line, parts[0])) for line, parts in lists]
        entries = [(line, [_quantified(part) for part in parts]) for line, parts in lists]
        for line, items in entries:
            if len(items) > 1:
                found = f"so line {line} has {quote_some(name for name, _ in items)}"
                source.notice(f'spaces separate items, {found}. If names hold spaces, end any cell with "+"')
                break
    entries = _with_ranges_spelt_out(source, entries)
    names = {name.casefold(): (line, name) for line, items in reversed(entries) for name, _ in items}
    _require_one_meaning(source, lists, names)
    _question_joints(source, names)
    written = [
        Written(q, f"the quantity of {quote(name)}", line)
        for line, items in entries
        for name, q in items
        if q
    ]
    quantities = iter(read_numbers(source, written, point_is_usual=False))
    one = Fraction(1)
    return [[(name, next(quantities) if q else one) for name, q in items] for _, items in entries]


def _with_ranges_spelt_out(source: Source, entries: _Entries) -> _Entries:
    lines: dict[str, int] = {}
    for line, items in entries:
        lines |= {name: line for name, _ in items if name not in lines}
    literal = {folded(name) for _, items in entries for name, quantity in items if quantity}
    lots = lots_in_ranges(source, lines, literal)
    require_few(source, sum(len(lots.get(name, ())) for _, items in entries for name, _ in items))
    return [
        (line, [(lot, quantity) for name, quantity in items for lot in lots.get(name, [name])])
        for line, items in entries
    ]


def _split(source: Source, line: int, text: str) -> list[str]:
    parts = []
    if listed := re.fullmatch(r"\[([^\[\]]*)\]|\{([^{}]*)\}|\(([^()]*)\)", text):  # as programs print lists
        text = re.sub(r"""(['"])(.*?)\1""", r"\2", listed[listed.lastindex or 0])
    for piece in _SEPARATOR.split(text):
        part = " ".join(piece.split())
        # A comma between digits separates, as in "1,2,3", unless it stands in a quantity.
        name, quantity = _quantified(part) if "," in part else (part, "")
        parts += [part] if quantity and "," not in name else part.split(",")
    if not any(parts):
        raise source.error(f"the row names no item: {quote(text)}", line)
    return list(filter(None, parts))


@lru_cache(1 << 12)  # a sheet names the same items again and again
def _quantified(text: str) -> tuple[str, str]:
    """Return the name in `text`, and its quantity or ""."""
    if " " in text and is_range(text):  # "1 to 3" is not one of "to 3"
        return text, ""
    for pattern in _QUANTIFIED:
        if match := pattern.fullmatch(text):
            return match["name"], match["quantity"]
    return text, ""


def _by_spaces(source: Source, line: int, text: str) -> list[str]:
    if " " not in _quantified(text)[0] or is_range(text):
        return [text]
    tight = re.sub(r" ?([*×:=]) ?", r"\1", re.sub(r"(?i)(?<!\S)([0-9][0-9.,/]*+) ?x (?=\S)", r"\1*", text))
    words = re.sub(rf" (?=\({_NUMBER}\))", "", tight).split()
    numeric = [re.fullmatch(_NUMBER, word) is not None for word in words]
    if (any(numeric) and not all(numeric)) or not _JOINERS.isdisjoint(map(str.casefold, words)):
        raise source.error(
            f'{quote(text)} is ambiguous: {_HOW}. If it is one name, end the cell with "+"', line
        )
    return words


def _require_one_meaning(
    source: Source, lists: list[tuple[int, list[str]]], names: Mapping[str, tuple[int, str]]
) -> None:
    """Refuse "2XL" in a sheet that has "3 x 2XL": it is hardly 2 of "L"."""
    doubtful = {name for name in names if _quantified(name)[1]}
    for line, parts in lists if doubtful else ():
        for part in parts:
            if part.casefold() in doubtful:
                cause = f"{quote(part)} may be a name, or a quantity of {quote(_quantified(part)[0])}"
                raise source.error(f'{cause}: if it is a name, put "1 x" before it', line)


def _question_joints(source: Source, names: Mapping[str, tuple[int, str]]) -> None:
    """Question "a and b" or "a/b" in a sheet that also has the item "a", and "a-b" in one that has both."""
    doubts = []
    for key, (line, name) in names.items():
        pieces = key.split("-")
        if len(pieces) > 2 and all(piece.isdigit() and len(piece) < 4 for piece in pieces):  # 1-2-3
            if any(piece in names for piece in pieces):
                doubts.append((False, line, name))
        elif len(pieces) > 1 and all(piece in names for piece in pieces):  # "north-east" may well be a name
            doubts.append((True, line, name))
        known = [piece in names for piece in _JOINT.split(key)]
        if len(known) > 1 and any(known):
            doubts.append((not all(known), line, name))
    if doubts:
        partly, line, name = min(doubts)
        if not partly:
            raise source.error(f"{quote(name)} may be one item or several: {_HOW}", line)
        source.notice(_read_as_one(name, line))


def _read_as_one(name: str, line: int) -> str:
    return f'{quote(name)} on line {line} was read as one item. If it is several, join them with "+"'


def _require_one_style(source: Source, entries: _Entries, separated: set[int]) -> None:
    """Question "a b" in a sheet that has "a + b" on the `separated` lines: it is hardly a third item."""
    names = {name.casefold() for _, items in entries for name, _ in items}
    surely_names = {name for line, items in entries if line in separated for name, _ in items if " " in name}
    doubt = None
    for line, items in entries:
        for name in (name for name, _ in items if " " in name):
            words = set(name.casefold().split()) - _JOINERS
            if not doubt and name not in surely_names and not (surely_names and names.isdisjoint(words)):
                doubt = _read_as_one(name, line)
            if names.issuperset(words):
                raise source.error(f"{quote(name)} may be one item or several: {_HOW}", line)
    if doubt:
        source.notice(doubt)
