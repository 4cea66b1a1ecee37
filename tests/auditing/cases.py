"""Small certificates, and generated instances, for the tests of the draw and the audit."""

import json
import re
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

import refimpl
from refimpl import Agent, Constraint, Instance

ROOT = Path(__file__).parents[2]


def triangle():
    """The certificate of docs/certificates.md: A, B and C each win with chance 1/5, and B and C pay 1."""
    page = (ROOT / "docs" / "certificates.md").read_text(encoding="utf-8")
    return json.loads(re.search("```json\n(.*?)```", page, re.DOTALL)[1])


def unpriced_triangle():
    return {key: part for key, part in triangle().items() if key != "payments"}


def saved(folder, document, name="cert.json"):
    path = folder / name
    path.write_text(document if isinstance(document, str) else json.dumps(document, indent=1), "utf-8")
    return str(path)


def audited(instance, **options):
    return refimpl.audit(refimpl.solve(instance, payments=True), **options)


def election(ballots, attributes=None):
    """Projects p, q and r cost 2, 2 and 3, and the budget is 4."""
    agents = [
        Agent(f"voter {k}", dict.fromkeys(ballot, 1), attributes and attributes[k])
        for k, ballot in enumerate(ballots)
    ]
    return Instance(list("pqr"), [Constraint("budget", {"p": 2, "q": 2, "r": 3}, 4)], agents)


_bundles = st.dictionaries(st.sampled_from("xyz"), st.integers(1, 2), min_size=1)
_offers = st.lists(
    st.tuples(st.integers(0, 3), _bundles),
    min_size=1,
    max_size=3,
    unique_by=lambda o: frozenset(o[1].items()),
)


@st.composite
def auctions(draw):
    """Return the bids by bidder and the supply. Bidders often copy one another."""
    kinds = draw(st.lists(_offers, min_size=1, max_size=3))
    bids = {name: draw(st.sampled_from(kinds)) for name in "ABCD"[: draw(st.integers(2, 4))]}
    return bids, {item: draw(st.integers(1, 3)) for item in "xyz"}


def auction_of(bids, supply):
    return refimpl.auction([(name, *offer) for name, offers in bids.items() for offer in offers], supply)


@st.composite
def packings(draw):
    """Any packing instance, with shared, unvalued and oversized variables."""
    names = list("abcde"[: draw(st.integers(1, 5))])
    numbers = st.dictionaries(st.sampled_from(names), st.sampled_from([1, 1, 2, 3, Fraction(1, 2)]))
    rows = draw(st.lists(st.tuples(numbers, st.integers(1, 4)), max_size=3))
    values = draw(st.lists(numbers, min_size=1, max_size=4))
    return Instance(
        names,
        [Constraint(f"row {k}", *row) for k, row in enumerate(rows)],
        [Agent(f"agent {k}", own) for k, own in enumerate(values)],
    )


def realised(instance, chances):
    """Return the certificate of a lottery for its own mean, as a given point."""
    lottery = refimpl.Lottery(chances)
    return refimpl.Certificate(instance, Fraction(1), Fraction(), None, lottery, point=lottery.mean())


def pool(north=(1, 1)):
    """Two of a, b (north) and c, d (south) sit on a panel. Only the north has a quota."""
    rows = [
        Constraint("size", dict.fromkeys("abcd", 1), 2, 2),
        Constraint("q", {"a": 1, "b": 1}, north[1], north[0]),
    ]
    agents = [Agent(v, {v: 1}, {"side": "north" if v in "ab" else "south", "mail": v}) for v in "abcd"]
    return Instance(list("abcd"), rows, agents)
