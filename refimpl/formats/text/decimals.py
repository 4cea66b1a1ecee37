"""Numbers as people write them: decimal commas, thousands marks and currency signs.

Alone, `1,234` may be either of two numbers. It is read only where the user, or the numbers around
it, say which mark is the decimal one.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import quote
from refimpl.formats.text.source import Source, Stored

_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: ord("-"), 0x2019: ord("'")}
_SIGN = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|[A-Z]{3}|zł|Kč|kr\.?|Ft"
_AMOUNT = re.compile(rf"([+-]?)({_SIGN})? ?([+-]?[0-9.,][0-9.,' /eE+-]*?) ?({_SIGN})?")
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PLAIN = re.compile(r"[+-]?[0-9]*(?:([.,])[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(  # in threes, or in twos before the last three as in India
    r"[+-]?[1-9][0-9]{0,2}([.,' ])(?:(?:[0-9]{3}\1)*|(?<=,)(?:[0-9]{2},)+)[0-9]{3}(?:(?!\1)([.,])[0-9]*)?"
)
_PERCENT = re.compile(
    r"(?<![0-9])(?<![0-9] )[%％]|(?<![a-z])(?:per ?cent(?:age)?s?|pct)(?![a-z])", re.IGNORECASE
)
_OTHER = {".": ",", ",": "."}
_SETTLE = "give --decimal-mark point or --decimal-mark comma"
_INDEPENDENT = f"So that no number depends on another, {_SETTLE}"


class Written(NamedTuple):
    """A number's text, what a message calls it, and its line."""

    text: str
    what: str
    line: int


def read_numbers(
    source: Source, cells: Sequence[Written], *, point_is_usual: bool, rivals: bool = False
) -> list[Fraction]:
    """Return the exact values of numbers that one hand wrote, such as a column. They may be negative.

    With `point_is_usual`, `1.234` has a decimal point unless another number has a decimal comma.
    If `rivals` wrote the numbers, even that gets a notice.
    """
    texts = _without_currency(source, cells)
    typed = [(text, cell) for text, cell in zip(texts, cells, strict=True) if not isinstance(text, Stored)]
    decimal = _settle_mark(source, typed, point_is_usual, rivals)
    return [
        source.number(_plain(text, decimal), cell.what, cell.line)
        for text, cell in zip(texts, cells, strict=True)
    ]


def read_chances(source: Source, cells: Sequence[Written]) -> list[Fraction]:
    """Return the exact values of chances, where 20% is 1/5. None is in the thousands, so 1.000 is 1."""
    values = []
    for cell in cells:
        text = cell.text.translate(_TO_ASCII)
        bare = text.removesuffix("%").rstrip() or text
        value = source.number(_plain(bare, "," if "," in bare else "."), cell.what, cell.line)
        values.append(value / 100 if text.endswith("%") else value)
    return values


def says_percent(title: str) -> bool:
    """Return whether `title` gives its numbers in percent, as "min %" does and "with 20% tax" does not."""
    return _PERCENT.search(title) is not None


def in_percent(source: Source, title: str, cells: Sequence[Written]) -> list[Written]:
    """Return the chances under a `title` that says percent, each with its sign.

    If none is above 1, they may as well be fractions that a spreadsheet showed as percentages.
    """
    bare = [cell for cell in cells if cell.text and not cell.text.endswith(("%", "％"))]
    values = read_chances(source, bare)
    if 0 < max(values, default=0) <= 1:
        cell = bare[values.index(max(values))]
        cause = f"{quote(cell.text)} under {quote(title)} is ambiguous, as no chance there is above 1"
        raise source.error(
            f"{cause}: write {cell.text}% in the cell, or take percent out of the title", cell.line
        )
    signed = {cell: cell._replace(text=f"{cell.text}%") for cell in bare}
    return [signed.get(cell, cell) for cell in cells]


def is_number(text: str) -> bool:
    """Return whether `text` looks like a number, an amount of money or a percentage."""
    return _AMOUNT.fullmatch(text.translate(_TO_ASCII).removesuffix("%").rstrip()) is not None


def _settle_mark(
    source: Source, typed: Sequence[tuple[str, Written]], point_is_usual: bool, rivals: bool
) -> str:
    """Return the decimal mark of the numbers that can be read two ways. No number decides it in silence."""
    text, cell = next((pair for pair in typed if _TWO_WAYS.fullmatch(pair[0])), ("", None))
    if source.decimal_mark or cell is None:
        return source.decimal_mark or "."
    shown = {mark: other for text, other in reversed(typed) if (mark := _decimal_mark(text))}
    if point_is_usual and "," not in shown and not any("," in text for text, _ in typed):
        if rivals:
            source.notice(
                f"{quote(cell.text)} on line {cell.line} was read with a decimal point, as no number has a "
                f"decimal comma. {_INDEPENDENT}"
            )
        return "."
    if len(shown) != 1:
        whole = text.replace(text[-4], "")
        cause = f"{cell.what}, {quote(cell.text)}, is ambiguous: write {whole}, or {text}0"
        raise source.error(f"{cause} if the mark is a decimal one, or {_SETTLE}", cell.line)
    [(mark, witness)] = shown.items()
    source.notice(
        f"{quote(cell.text)} on line {cell.line} was read as {_plain(text, mark)}, since "
        f"{quote(witness.text)} on line {witness.line} shows the decimal mark {quote(mark)}. {_INDEPENDENT}"
    )
    return mark


def _plain(text: str, decimal: str) -> str:
    """Return `text` with a decimal point and no thousands marks."""
    if isinstance(text, Stored):
        return text
    if match := _TWO_WAYS.fullmatch(text):
        return text.replace(match[1], "." if match[1] == decimal else "")
    if match := _GROUPED.fullmatch(text):
        return text.replace(match[1], "").replace(",", ".")
    return text.replace(",", ".") if _PLAIN.fullmatch(text) else text


def _decimal_mark(text: str) -> str | None:
    """Return the decimal mark that `text` shows beyond doubt, if it shows one."""
    if text.isdigit() or _TWO_WAYS.fullmatch(text):
        return None
    if match := _GROUPED.fullmatch(text):
        return match[2] or _OTHER.get(match[1])
    return match[1] if (match := _PLAIN.fullmatch(text)) else None


def _without_currency(source: Source, cells: Sequence[Written]) -> list[str]:
    texts, first = [], None
    for cell in cells:
        text = cell.text if cell.text.isascii() else cell.text.translate(_TO_ASCII)
        if (match := _AMOUNT.fullmatch(text)) and bool(match[2]) != bool(match[4]):
            text, sign = match[1] + match[3], match[2] or match[4]
            first = first or (sign, cell.line)
            if sign != first[0]:
                cause = f"{cell.what} is in {sign}, but line {first[1]} has {first[0]}: use one currency"
                raise source.error(cause, cell.line)
        texts.append(text)
    return texts
