"""Auctions in the layout of Lau and Goh and of Sandholm: `goods bids`, then a line `price good...` each."""

from bisect import bisect_right

from refimpl.formats.instances.cats import Bid, auction
from refimpl.formats.instances.counted import layouts as bare
from refimpl.formats.instances.counted.layouts import Build, Walk, Words
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance


def sniff(text: str) -> bool:
    return bare.sniff(text)


def read(source: Source) -> Instance:
    return bare.read(source, {"wdp": LAYOUTS})


def _block(walk: Walk) -> Build:
    header, lines = walk.take(2, "the header"), walk.words.lines
    goods, count = walk.count(header[0], "the number of goods"), walk.count(header[1], "the number of bids")
    bids = []
    for k in range(1, count + 1):
        start = walk.position
        if not walk.rest:
            walk.misfit = 2 * (count - k + 1)
            raise walk.error(f"the header declares {count:,} bids, but the file has {k - 1:,}", header[1])
        end = bisect_right(lines, lines[start])
        bundle = walk.members(range(start + 1, end), goods, f"a good of bid {k:,}")
        if not bundle or len(set(bundle)) < len(bundle):
            raise walk.error(f'bid {k:,} must be a line "price good...", with no good twice', start)
        bids.append((walk.take(end - start, "a bid")[:1], bundle))
    return lambda: _build(walk.words, bids, goods)


def _build(words: Words, bids: list[tuple[range, list[int]]], goods: int) -> Instance:
    listed = [
        Bid(str(k), words.numbers(price, "a price")[0], bundle, words.lines[price.start])
        for k, (price, bundle) in enumerate(bids, 1)
    ]
    return auction(listed, range(1, goods + 1))


LAYOUTS = (bare.reserve(_block),)
