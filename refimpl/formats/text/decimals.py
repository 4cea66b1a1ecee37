"""Numbers as people write them: decimal commas, thousands marks and currency signs.

Alone, `1,234` may be either of two numbers. It is read only where the numbers around it show which
mark is the decimal one.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.errors import quote
from refimpl.formats.text.source import Source

_TO_ASCII = {code + 0xFEE0: code for code in range(0x21, 0x7F)} | {0x2212: ord("-"), 0x2019: ord("'")}
_SIGN = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|[A-Z]{3}|zł|Kč|kr\.?|Ft"
_AMOUNT = re.compile(rf"([+-]?)({_SIGN})? ?([+-]?[0-9.,][0-9.,' /eE+-]*?) ?({_SIGN})?")
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_PLAIN = re.compile(r"[+-]?[0-9]*(?:([.,])[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(  # in threes, or in twos before the last three as in India
    r"[+-]?[1-9][0-9]{0,2}([.,' ])(?:(?:[0-9]{3}\1)*|(?<=,)(?:[0-9]{2},)+)[0-9]{3}(?:(?!\1)([.,])[0-9]*)?"
)
_OTHER = {".": ",", ",": "."}


class Written(NamedTuple):
    """A number's text, what a message calls it, and its line."""

    text: str
    what: str
    line: int


def read_numbers(source: Source, cells: Sequence[Written], *, point_is_usual: bool) -> list[Fraction]:
    """Return the exact values of numbers that one hand wrote, such as a column. They may be negative.

    With `point_is_usual`, `1.234` has a decimal point unless another number has a decimal comma.
    """
    texts = _without_currency(source, cells)
    marks = {mark for text in texts if (mark := _decimal_mark(text))}
    if point_is_usual and not marks and not any("," in text for text in texts):
        marks = {"."}
    values, grouped = [], []
    for text, cell in zip(texts, cells, strict=True):
        if match := _TWO_WAYS.fullmatch(text):
            whole, decimal = text.replace(match[1], ""), text.replace(",", ".")
            if len(marks) != 1:
                cause = f"{cell.what}, {quote(cell.text)}, is ambiguous: write {whole}, or {text}0"
                raise source.error(f"{cause} if the mark is a decimal one", cell.line)
            if match[1] not in marks:
                grouped.append(f"{quote(cell.text)} on line {cell.line} was read as {whole}")
            plain = decimal if match[1] in marks else whole
        elif match := _GROUPED.fullmatch(text):
            plain = text.replace(match[1], "").replace(",", ".")
        else:
            plain = text.replace(",", ".") if _PLAIN.fullmatch(text) else text
        values.append(source.number(plain, cell.what, cell.line))
    if grouped:
        source.notice(f"{grouped[0]}, since other numbers have {quote(min(marks))} before their decimals")
    return values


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
        text = cell.text.translate(_TO_ASCII)
        if (match := _AMOUNT.fullmatch(text)) and bool(match[2]) != bool(match[4]):
            text, sign = match[1] + match[3], match[2] or match[4]
            first = first or (sign, cell.line)
            if sign != first[0]:
                cause = f"{cell.what} is in {sign}, but line {first[1]} has {first[0]}: use one currency"
                raise source.error(cause, cell.line)
        texts.append(text)
    return texts
