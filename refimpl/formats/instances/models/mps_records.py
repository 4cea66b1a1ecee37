"""The lines of an MPS file: sections, and records whose fields are set off by spaces or by columns."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from refimpl.errors import quote
from refimpl.formats.text.source import Source

NOT_LINEAR = {
    "QUADOBJ": "the objective has the quadratic term",
    "QMATRIX": "the objective has the quadratic term",
    "QSECTION": "the model has the quadratic term",
    "QCMATRIX": "a row has the quadratic term",
    "CSECTION": "a cone holds",
    "INDICATORS": "the model has the indicator constraint",
    "GENCONS": "the model has the general constraint",
    "PWLOBJ": "the objective is piecewise linear in",
}
ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "LAZYCONS", "QSECTION", "QCMATRIX", "CSECTION")
_SECTIONS = {
    *NOT_LINEAR, *ROW_SECTIONS, *_WITH_ARGUMENT, "COLUMNS", "RHS", "RANGES", "BOUNDS", "SOS", "ENDATA"
}  # fmt: skip

# Fields start in columns 2, 5, 15, 25, 40 and 50. Columns from 73 on number the cards.
_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{23})")
_CARD_WIDTH = 72


class Section(NamedTuple):
    """`argument` follows the keyword on its line. `records` are the numbered lines below it."""

    keyword: str
    argument: str
    line: int
    records: list[tuple[int, str]]


def sections(source: Source) -> list[Section]:
    """Return the sections before ENDATA, without comments and blank lines."""
    found: list[Section] = []
    opened, last = False, 1
    for line, text in enumerate(source.text.split("\n"), 1):
        words = text.split(None, 1)
        if not words or text[0] == "*" or (words[0] == "*" and not opened):
            continue
        last, keyword = line, words[0].upper()
        if found and found[-1].keyword == "ENDATA":
            raise source.error(f"expected nothing after ENDATA, not {quote(text.strip(), 40)}", line)
        if keyword in _SECTIONS and (len(words) == 1 or _takes_argument(keyword, text, opened)):
            found.append(Section(keyword, "".join(words[1:]).strip(), line, []))
            opened |= keyword == "ROWS"
        elif not found:
            raise source.error(f"expected NAME or ROWS, not {quote(text.strip(), 40)}", line)
        else:
            found[-1].records.append((line, text))
    if not found or found[-1].keyword != "ENDATA":
        raise source.error("the file is cut short: it has no line ENDATA", last)
    for keyword in ("ROWS", "COLUMNS"):
        if all(section.keyword != keyword for section in found):
            raise source.error(f"the file has no section {keyword}", last)
    return found[:-1]


def _takes_argument(keyword: str, text: str, opened: bool) -> bool:
    """Once the rows have begun, an indented keyword, or NAME, is the name of a column or a set."""
    return keyword in _WITH_ARGUMENT and not (opened and (text[0].isspace() or keyword == "NAME"))


def free_fields(section: Section) -> Iterator[tuple[int, list[str]]]:
    for line, text in section.records:
        yield line, text.split()


def fixed_fields(section: Section) -> Iterator[tuple[int, list[str]]]:
    """Yield the fields that are not blank. A column's name, where blank, is that of the record before."""
    column = ""
    for line, text in section.records:
        card = _card(text)
        fields = [field.strip() for field in card.groups()] if card else text.split()
        if card and section.keyword == "COLUMNS":
            column = fields[1] = fields[1] or column
        yield line, [field for field in fields if field]


def fits_columns(section: Section) -> bool:
    return all(_card(text) for _, text in section.records)


def _card(text: str) -> re.Match[str] | None:
    for start in (14, 39):  # a dollar sign that starts field 3 or 5 starts a comment
        if text.startswith("$", start):
            text = text[:start]
    return _CARD.fullmatch(text[:_CARD_WIDTH].ljust(_CARD_WIDTH))
