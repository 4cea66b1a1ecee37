"""A bid sheet as typed in a spreadsheet: one bid to a row, with its bidder, price and items.

One bidder's rows are exclusive. There is one of each item, unless a row of the "bidder" `supply` says more.
"""

from fractions import Fraction

from refimpl.errors import quote, quote_some
from refimpl.formats.instances.bidsheet.bundles import read_bundles
from refimpl.formats.text.source import Source
from refimpl.formats.text.spelling import folded, one_spelling
from refimpl.formats.text.table import Row, Table, columns_found, read_table
from refimpl.model.bids import Bid, auction_of, listing
from refimpl.model.instance import Instance
from refimpl.model.numbers import to_short

_REQUIRED = {
    "bidder": ("bidders", "bidder name", "bidder id", "buyer", "agent"),
    "price": ("prices", "bid price", "bid amount", "value", "offer", "amount", "bid"),
    "items": ("item", "bundle", "package", "goods", "lots", "lot"),
}
_OPTIONAL = {"id": ("bid id",), "quantity": ("qty", "units"), "supply": ("supplies", "stock", "capacity")}
_SUPPLY_ROW = 'a row with the bidder "supply", no price, and items such as "5 x seat"'

_Bundle = dict[str, Fraction]


def sniff(text: str) -> bool:
    return columns_found(Source("", text), _REQUIRED) >= 2


def read(source: Source) -> Instance:
    table = read_table(source, _REQUIRED, _OPTIONAL)
    if "supply" in table.columns:
        raise source.error(f"supplies do not go in a column, but in {_SUPPLY_ROW}", table.line)
    rows = list(table.rows)
    for row in rows:
        for column in ("bidder", "items"):
            if not row.cells[column]:
                raise source.error(f'the cell for "{column}" is empty: fill it in on every row', row.line)
    bundles = dict(zip((row.line for row in rows), _bundles(table, rows), strict=True))
    bids = _bids(table, [row for row in rows if not _is_supply(row)], bundles)
    supplies = _supplies(source, [row for row in rows if _is_supply(row)], bundles, bids)
    titles = {bid.name: f"{bid.bidder}: {listing(bid.bundle, ' × ', ' + ')}" for bid in bids.values()}
    return auction_of(list(bids.values()), supplies, titles)


def _is_supply(row: Row) -> bool:
    return folded(row.cells["bidder"]).rstrip(":") in ("supply", "supplies")


def _bundles(table: Table, rows: list[Row]) -> list[_Bundle]:
    source = table.source
    listed = read_bundles(source, [(row.line, row.cells["items"]) for row in rows])
    spelling = one_spelling(source, "item", (name for items in listed for name, _ in items))
    counted = [row for row in rows if row.cells["quantity"]]
    units = dict(zip((row.line for row in counted), table.numbers("quantity", counted), strict=True))
    if units:
        source.notice("a price was read as the price of its row's whole quantity, not of one unit")
    bundles = []
    for row, items in zip(rows, listed, strict=True):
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
        bundles.append(dict(sorted(bundle.items())))
    return bundles


def _bids(table: Table, rows: list[Row], bundles: dict[int, _Bundle]) -> dict[int, Bid]:
    """Return the bid of each line."""
    source = table.source
    if not rows:
        raise source.error("there is no bid below the header", table.line)
    spelling = one_spelling(source, "bidder", (row.cells["bidder"] for row in rows))
    bids: dict[int, Bid] = {}
    lines: dict[str, int] = {}
    for row, price in zip(rows, table.numbers("price", rows), strict=True):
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
