"""A bid sheet's further columns. One that could hold part of a bid is read or refused, not left out."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from itertools import pairwise
from typing import NamedTuple

from refimpl.errors import quote
from refimpl.formats.text.decimals import is_number
from refimpl.formats.text.spelling import name_key
from refimpl.formats.text.table import Column, Row, Table, note_left_out, plain_title
from refimpl.model.vectors import folded

_ITEM = r"(?:item|lot|good)s?"
_ORDINAL = r"first|second|third|fourth|fifth|[0-9]+(?:st|nd|rd|th)|other|more|extra|additional|further"
_ITEMS = re.compile(rf"{_ITEM} ?(?:no |nr )?[0-9]+|{_ITEM} [a-z]|(?:{_ORDINAL}) {_ITEM}")
_BID_NUMBER = re.compile(
    r"(?:bid|offer|package|bundle|tender) ?(?:no|nr|num|number|id|ref|reference|code|name|group)"
    r"|bid|package|bundle"
)
_MAY_BE_ITEMS = re.compile(
    r"\b(?:item|lot|good|product|article|object|bundle|package)s?[0-9]*\b"
    r"|^(?:and|plus|also|with|together with|extras?|addon|add on|includes?|including|unnamed [0-9]+)$"
)
_MAY_BE_QUANTITY = re.compile(
    r"\b(?:quantit(?:y|ies)|qty|units|how many)[0-9]*\b|^(?:amount|count|number|volume|pieces|pcs|copies)$"
    r"|^(?:number|no|nr) of "
)
_SECOND_PRICE = re.compile(r"(?:price|bid|offer|value|amount) ?[0-9]+")
_REMARK = re.compile(
    r"\b(?:note|comment|remark|description|date|time|timestamp|e ?mail|phone|address|contact|currency|status"
    r"|round|category|type|company|bidder|buyer|region|country|city|rank|reserve|price|value|name|title"
    r"|label)s?\b"
)
_OR_NOTE = 'If it is no part of the bids, delete it, or title it "note"'


class Further(NamedTuple):
    """More columns of `items`, the column that `numbers` the bids, and the `rest`."""

    items: list[Column]
    numbers: Column | None
    rest: list[Column]


def further_columns(table: Table) -> Further:
    items = [column for column in table.others if _ITEMS.fullmatch(plain_title(column.title))]
    numbering = [column for column in table.others if _BID_NUMBER.fullmatch(plain_title(column.title))]
    for column in numbering:
        _question_numbers(table, column)
    numbers = next((column for column in numbering if _groups(table.rows, column)), None)
    return Further(items, numbers, [c for c in table.others if c not in items and c is not numbers])


def leave_out(table: Table, further: Further, items: Mapping[int, Set[str]]) -> None:
    """Leave out the rest with a notice, if that cannot change a bid. `items` are keys, and go by line."""
    known = set[str]().union(*items.values())
    for column in further.rest:
        title = plain_title(column.title)
        if _counts_rows(column):
            continue
        if further.items and _SECOND_PRICE.fullmatch(title):
            doubt = table.line, "further prices: give each bid a row of its own"
        elif found := (
            _as_quantities(table, column, title)
            or _as_items(column, title, items, known)
            or (None if further.numbers or "id" in table.titles else _as_bid_numbers(table, column, title))
        ):
            doubt = found
        else:
            continue
        name = f"the column {quote(column.title)}" if column.title else "the column with no title"
        raise table.source.error(f"{name} may hold {doubt[1]}. {_OR_NOTE}", doubt[0])
    note_left_out(table.source, further.rest)


def _question_numbers(table: Table, column: Column) -> None:
    """Question a row that repeats the price above, and its bidder or its bid number but not both."""
    doubts = []
    for above, row in pairwise(table.rows):
        number = column.cells[above.line]
        if number and row.cells["price"] and row.cells["price"] == above.cells["price"]:
            same_bidder = folded(row.cells["bidder"]) in ("", folded(above.cells["bidder"]))
            if same_bidder and not column.cells[row.line]:
                cause = f"this row may be part of the bid above: fill in its {quote(column.title)}"
                raise table.source.error(cause, row.line)
            if not same_bidder and column.cells[row.line] == number:
                doubts.append(row.line)
    if doubts:
        table.source.notice(
            f"line {doubts[0]} has the bid number and price of the row above, but was read as a bid of its "
            "own, since its bidder differs"
        )


def _groups(rows: Sequence[Row], column: Column) -> list[list[Row]]:
    """Return the rows of one bidder that share a value in `column`, where there are several."""
    groups, bidders = defaultdict(list), dict[str, str]()
    for row in rows:
        if value := column.cells[row.line]:
            bidders[value] = folded(row.cells["bidder"]) or bidders.get(value, "")
            groups[bidders[value], folded(value)].append(row)
    return [group for group in groups.values() if len(group) > 1]


def _counts_rows(column: Column) -> bool:
    """Whether `column` is a running number, from 0 or 1."""
    cells = [cell for cell in column.cells.values() if cell]
    running = any(cells == [str(start + k) for k in range(len(cells))] for start in (0, 1))
    return running and plain_title(column.title) in (
        "",
        "no",
        "nr",
        "row",
        "line",
        "index",
        "number",
        "unnamed 0",
    )


def _as_quantities(table: Table, column: Column, title: str) -> tuple[int, str] | None:
    for row in table.rows if _MAY_BE_QUANTITY.search(title) else ():
        cell = column.cells[row.line]
        listed = len(re.split(r"[+,;| ]+", row.cells["items"]))
        counts_items = title.endswith(("of items", "of lots")) and cell == str(listed)
        if (
            is_number(cell)
            and cell not in ("1", row.cells["price"], row.cells["quantity"])
            and not counts_items
        ):
            return row.line, f'quantities, such as {quote(cell)}: write them with the items, as in "2 x seat"'
    return None


def _as_items(
    column: Column, title: str, items: Mapping[int, Set[str]], known: Set[str]
) -> tuple[int, str] | None:
    """Find a cell that names another row's item or, under a title like "lot", that unrelated rows share."""
    if _REMARK.search(title):
        return None
    numbering = _BID_NUMBER.fullmatch(title)
    titled = not column.title or (
        _MAY_BE_ITEMS.search(title) and not numbering and not _MAY_BE_QUANTITY.search(title)
    )
    sparse = not numbering and not all(column.cells.values())  # a full column meets numbered lots by chance
    shared: dict[str, Set[str]] = {}
    for line, cell in column.cells.items():
        for name in filter(None, (name_key(part.strip()) for part in re.split(r"[+,;|]", folded(cell)))):
            is_item = name in known and name not in items[line] and (titled or sparse or not is_number(name))
            shared[name] = shared.get(name, items[line]) & items[line]
            if is_item or (titled and not shared[name]):
                return line, f'items, such as {quote(cell)}: if so, title it "item 2"'
    return None


def _as_bid_numbers(table: Table, column: Column, title: str) -> tuple[int, str] | None:
    """Find rows that look like one bid: a bidder's rows with one value in `column` always have one price."""
    groups = _groups(table.rows, column)
    if not groups or _REMARK.search(title) or len(set(column.cells.values())) == 1:
        return None
    if any(len({row.cells["price"] for row in group} - {""}) > 1 for group in groups):
        return None
    first, second = groups[0][:2]
    return (
        second.line,
        f'bid numbers, and make this row one bid with line {first.line}: if so, title it "bid no"',
    )
