"""A bid sheet as typed in a spreadsheet: one bid to a row, with its bidder, price and items.

Rows with one bid number are one bid. One bidder's bids are exclusive. There is one of each item, unless
a row of the "bidder" `supply` says more.
"""

from fractions import Fraction

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.bidsheet.bundles import Bundle, read_bundles
from refimpl.formats.instances.bidsheet.columns import Further, further_columns, leave_out
from refimpl.formats.instances.bidsheet.totals import without_totals
from refimpl.formats.text.source import Source
from refimpl.formats.text.spelling import name_key, one_spelling
from refimpl.formats.text.table import Row, Table, columns_found, read_table
from refimpl.model.bids import Bid, auction_of, listing
from refimpl.model.instance import Instance
from refimpl.model.numbers import to_short
from refimpl.model.vectors import folded

_REQUIRED = {
    "bidder": ("bidders", "bidder name", "bidder id", "buyer", "agent"),
    "price": ("prices", "bid price", "bid amount", "value", "offer", "amount", "bid"),
    "items": (
        "item",
        "bundle",
        "package",
        "goods",
        "lots",
        "lot",
        "item 1",
        "item1",
        "lot 1",
        "lot1",
        "item a",
        "lot a",
        "first item",
    ),
}
_OPTIONAL = {"id": ("bid id",), "quantity": ("qty", "units"), "supply": ("supplies", "stock", "capacity")}
_SUPPLY_ROW = 'a row with the bidder "supply", no price, and items such as "5 x seat"'

_Bundle = dict[str, Fraction]


def sniff(text: str) -> bool:
    return columns_found(Source("", text), _REQUIRED) >= 2


def has_header(source: Source) -> bool:
    return columns_found(source, _REQUIRED) == len(_REQUIRED)


def read(source: Source) -> Instance:
    table = without_totals(read_table(source, _REQUIRED, _OPTIONAL, keep_others=True))
    if "supply" in table.columns:
        raise source.error(f"supplies do not go in a column, but in {_SUPPLY_ROW}", table.line)
    further = further_columns(table)
    groups = _rows_of_each_bid(table, further)
    bundles = _bundles(table, further, apart=len(groups) < len(table.rows))
    leave_out(table, further, {line: set(map(name_key, bundle)) for line, bundle in bundles.items()})
    priced = [row for row in table.rows if row.cells["price"] and not _is_supply(row)]
    prices = dict(zip((row.line for row in priced), table.numbers("price", priced, rivals=True), strict=True))
    for group in groups:
        _join(source, [row.line for row in group], bundles, prices)
    rows = [group[0] for group in groups]
    bids = _bids(table, [row for row in rows if not _is_supply(row)], bundles, prices)
    supplies = _supplies(source, [row for row in rows if _is_supply(row)], bundles, bids)
    titles = {bid.name: f"{bid.bidder}: {listing(bid.bundle, ' × ', ' + ')}" for bid in bids.values()}
    return auction_of(list(bids.values()), supplies, titles)


def _is_supply(row: Row) -> bool:
    return folded(row.cells["bidder"]).rstrip(":") in ("supply", "supplies")


def _rows_of_each_bid(table: Table, further: Further) -> list[list[Row]]:
    """Group the rows by bidder and bid number. Below its first row, a bid need not repeat its bidder."""
    groups: dict[object, list[Row]] = {}
    bidders: dict[str, str] = {}
    for row in table.rows:
        number = folded(further.numbers.cells[row.line]) if further.numbers else row.cells["id"]
        bidder = folded(row.cells["bidder"]) or bidders.get(number)
        if not bidder:
            raise table.source.error('the cell for "bidder" is empty: fill it in on every row', row.line)
        if number:
            bidders[number] = bidder
        groups.setdefault((bidder, number) if number and not _is_supply(row) else row.line, []).append(row)
    if several := next((group for group in groups.values() if len(group) > 1), None):
        table.source.notice(
            f"rows with one bid number were read as one bid, whose price is for all of their items: "
            f"first lines {several[0].line} and {several[1].line}"
        )
    return list(groups.values())


def _join(source: Source, lines: list[int], bundles: dict[int, _Bundle], prices: dict[int, Fraction]) -> None:
    """Give the first of a bid's `lines` the items of all, and the price that any of them states."""
    first, *others = lines
    same = f"this row is part of the bid on line {first}, as it has the same bidder and bid number"
    for line in others:
        if line in prices and prices.setdefault(first, prices[line]) != prices[line]:
            cause = f"{same}, but its price differs: give the whole bid's price, or each bid its own number"
            raise source.error(cause, line)
        if twice := bundles[line].keys() & bundles[first].keys():
            raise source.error(f"{same}, and names {quote(min(twice))} again", line)
        bundles[first] |= bundles[line]
    bundles[first] = dict(sorted(bundles[first].items()))


def _bundles(table: Table, further: Further, *, apart: bool) -> dict[int, _Bundle]:
    """Return what each line names in all of its columns of items."""
    source, rows = table.source, table.rows
    cells = []
    for row in rows:
        texts = list(filter(None, [row.cells["items"], *(more.cells[row.line] for more in further.items)]))
        if not texts:
            raise source.error('the cell for "items" is empty: fill it in on every row', row.line)
        cells += [(row.line, text) for text in texts]
    listed: dict[int, Bundle] = {row.line: [] for row in rows}
    found = read_bundles(source, cells, apart=apart or len(cells) > len(rows))
    for (line, _), items in zip(cells, found, strict=True):
        listed[line] += items
    spelling = one_spelling(source, "item", (name for items in found for name, _ in items))
    counted = [row for row in rows if row.cells["quantity"]]
    units = dict(zip((row.line for row in counted), table.numbers("quantity", counted), strict=True))
    if units:
        source.notice("a price was read as the price of its row's whole quantity, not of one unit")
    bundles = {}
    for row in rows:
        items = listed[row.line]
        if row.line in units:
            if len(items) > 1 or items[0][1] != 1:
                raise source.error(
                    "a row with a quantity in its own column must name just one item", row.line
                )
            items = [(items[0][0], units[row.line])]
        bundle = {}
        for name, quantity in items:
            if spelling[name] in bundle:
                raise source.error(
                    f'the row names {quote(name)} twice: write a quantity as in "2 x seat"', row.line
                )
            if quantity.numerator < 0:
                raise source.error(f"the quantity of {quote(name)} must not be negative", row.line)
            bundle[spelling[name]] = quantity
        bundles[row.line] = bundle
    return bundles


def _bids(
    table: Table, rows: list[Row], bundles: dict[int, _Bundle], prices: dict[int, Fraction]
) -> dict[int, Bid]:
    """Return the bid of each line."""
    source = table.source
    if not rows:
        raise source.error("there is no bid below the header", table.line)
    spelling = one_spelling(source, "bidder", (row.cells["bidder"] for row in rows))
    bids: dict[int, Bid] = {}
    lines: dict[str, int] = {}
    for row in rows:
        if (price := prices.get(row.line)) is None:
            raise source.error("the price is missing", row.line)
        if price.numerator < 0:
            raise source.error(f"the price is {to_short(price)}, and must not be negative", row.line)
        bidder, bundle = spelling[row.cells["bidder"]], bundles[row.line]
        # Ties are broken by name, so a name tells neither the line nor the price, which is private.
        name = row.cells["id"] if "id" in table.columns else f"{bidder}:{listing(bundle)}"
        if not name:
            raise source.error('the cell for "id" is empty: fill it in for every bid', row.line)
        bid = bids[row.line] = Bid("_".join(name.split()), bidder, price, bundle)
        if (first := lines.setdefault(bid.name, row.line)) != row.line:
            if "id" not in table.columns and (bids[first].bidder, bids[first].bundle) == (bidder, bundle):
                cause = f"{quote(bidder)} already bids for the same items on line {first}"
            else:
                cause = f'the bid on line {first} is also called {quote(bid.name)}: give each its own "id"'
            raise source.error(cause, row.line)
    return bids


def _supplies(source: Source, rows: list[Row], bundles: dict[int, _Bundle], bids: dict[int, Bid]) -> _Bundle:
    supplies: _Bundle = {}
    for row in rows:
        if row.cells["price"]:
            raise source.error(f"a supply has no price: it is {_SUPPLY_ROW}", row.line)
        for item, quantity in bundles[row.line].items():
            if item in supplies:
                raise source.error(f"the supply of {quote(item)} is given twice", row.line)
            supplies[item] = quantity
    unstated = set()
    for line, bid in bids.items():
        for item, quantity in bid.bundle.items():
            if item not in supplies:
                if quantity != 1:
                    cause = f"the bid is for {to_short(quantity)} of {quote(item)}, whose supply is not given"
                    raise source.error(
                        f'{cause}: add {_SUPPLY_ROW}. If the number is part of a name, put "1 x" before it',
                        line,
                    )
                unstated.add(item)
    if rows and unstated:
        source.notice(f"the supply rows leave out {quote_some(sorted(unstated))}, so there is one of each")
    return supplies
