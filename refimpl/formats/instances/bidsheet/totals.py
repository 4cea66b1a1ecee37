"""A row "Total" that fills all of a bid's cells. Total is also a company, so the price must tell."""

import re
from dataclasses import replace
from fractions import Fraction

from refimpl.errors import quote
from refimpl.formats.text.grid import is_figure, note_total, total_label
from refimpl.formats.text.table import Column, Row, Table


def without_totals(table: Table) -> Table:
    """Leave out the totals. No row with such a label becomes a bid in silence."""
    labelled = {row.line for row in table.rows if _label(row)}
    if not labelled:
        return table
    source, priced = table.source, [row for row in table.rows if row.cells["price"]]
    prices = replace(table, source=replace(source, notices=[])).numbers("price", priced)
    bids = [price for row, price in zip(priced, prices, strict=True) if row.line not in labelled]
    whole, above, totals, doubts = sum(bids), list[Fraction](), set(), []
    for row, price in zip(priced, prices, strict=True):
        if row.line not in labelled:
            above.append(price)
            continue
        items = row.cells["items"]
        is_sum = (len(bids) > 1 and price == whole) or (len(above) > 1 and price == sum(above))
        if (is_sum and is_figure(items)) or not items.strip("-–—"):
            note_total(source, row.line)
            totals.add(row.line)
            above = []
        elif is_sum:
            cause = f"{quote(_label(row))} may be a total or a bid, as its price is the sum of others"
            raise source.error(f"{cause}: delete the row, or rename it", row.line)
        else:
            doubts.append(row)
    if doubts:
        source.notice(
            f"the row with {quote(_label(doubts[0]))} on line {doubts[0].line} was read as a bid. "
            "If it is a total, delete it"
        )
    others = [
        Column(title, {line: cell for line, cell in cells.items() if line not in totals})
        for title, cells in table.others
    ]
    return replace(table, rows=[row for row in table.rows if row.line not in totals], others=others)


def _label(row: Row) -> str | None:
    """Return the cell that says "Total", or a bidder such as "Total bids"."""
    bidder = row.cells["bidder"]
    if total_label(re.split(r"[ (]", bidder)):
        return bidder
    return total_label([bidder, row.cells["items"], row.cells["id"]])
