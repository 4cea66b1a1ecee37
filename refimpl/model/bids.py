"""The auction of exclusive bids on bundles. Bid sheets and `refimpl.auction` both come down to it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from refimpl.model.instance import Agent, Constraint, Instance
from refimpl.model.numbers import to_text

_ONE = Fraction(1)


class Bid(NamedTuple):
    """The variable `name` gives `bidder` the quantities in `bundle`, which are worth `price` to it."""

    name: str
    bidder: str
    price: Fraction
    bundle: Mapping[str, Fraction]


def auction_of(
    bids: Sequence[Bid], supplies: Mapping[str, Fraction], titles: Mapping[str, str] | None = None
) -> Instance:
    """A bidder wins at most one of its bids. There is one of each item that `supplies` leaves out."""
    demand: defaultdict[str, dict[str, Fraction]] = defaultdict(dict)
    prices: defaultdict[str, dict[str, Fraction]] = defaultdict(dict)
    for bid in bids:
        prices[bid.bidder][bid.name] = bid.price
        for item, quantity in bid.bundle.items():
            demand[item][bid.name] = quantity
    constraints = [
        Constraint(f"item {item}", demand[item], supplies.get(item, _ONE)) for item in sorted(demand)
    ]
    agents = [Agent(bidder, prices[bidder]) for bidder in sorted(prices)]
    constraints += [
        Constraint(f"bidder {bidder}", dict.fromkeys(prices[bidder], _ONE), _ONE)
        for bidder in sorted(prices)
        if len(prices[bidder]) > 1
    ]
    return Instance([bid.name for bid in bids], constraints, agents, titles=titles)


def listing(bundle: Mapping[str, Fraction], times: str = "*", plus: str = "+") -> str:
    """Return `bundle` as it stands in the name of a bid, or with other signs in its title."""
    return plus.join(
        item if count == 1 else f"{to_text(count)}{times}{item}" for item, count in bundle.items()
    )
