"""The payments that another program claims: in its lottery's JSON, or in a CSV of agent and payment."""

from __future__ import annotations

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from refimpl.errors import InputError, RefimplError, quote, quote_some
from refimpl.formats.lotteries.lottery import from_document
from refimpl.formats.lotteries.outcomes import OutcomeError
from refimpl.formats.native.certificate import MAX_BYTES
from refimpl.formats.text import jsontext
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.source import Source
from refimpl.formats.text.table import read_table
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import exact, to_short, total
from refimpl.model.vectors import folded

ClaimsLike: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any]"
_Outcome: TypeAlias = frozenset[str]

_COLUMNS = {
    "agent": ("bidder", "voter", "voter id", "name"),
    "payment": ("expected payment", "expected", "pays", "payments"),
}
_SLIVER = Fraction(1, 10**6)  # of chance, always excused: repairing a float lottery may add such outcomes
_SHAPE = '{"payments": {"A": 0.2, ...}}'


class PricedOutcome(NamedTuple):
    chosen: frozenset[str]
    probability: Fraction
    payments: Mapping[str, Fraction]


class Claims(NamedTuple):
    """Claimed `expected` payments, payments in single `outcomes`, or both, and any undivided `prices`.

    A missing agent pays 0. The probabilities of `outcomes` are the certificate's, never the file's.
    Every entry of the file is among them. `unlisted` has the certificate's outcomes that are not.
    """

    expected: Mapping[str, Fraction] | None
    prices: Mapping[str, Fraction]
    outcomes: list[PricedOutcome] | None
    unlisted: Mapping[_Outcome, Fraction]


class _Fault(Exception):
    """An error, with the place in the JSON document that caused it."""

    def __init__(self, error: RefimplError, place: jsontext.Place) -> None:
        self.error, self.place = error, place


def claims_of(
    claimed: ClaimsLike, certificate: Certificate, excused: Fraction, decimal_mark: str | None
) -> Claims:
    """Return the claims of a file, or of a mapping from agents to their expected payments.

    If outcomes are priced, the certificate's other ones may have a chance of at most `excused`.
    """
    if isinstance(claimed, Mapping):
        try:
            return _claims({"payments": claimed}, certificate, excused, [])
        except _Fault as fault:
            raise fault.error from None
    if not isinstance(claimed, str | os.PathLike):
        raise InputError(f"the claimed payments must be a path or a mapping, not {type(claimed).__name__}")
    source = read_source(claimed, limit=MAX_BYTES, offer_encoding=False, decimal_mark=decimal_mark)
    with source.at():
        if not source.text.strip():
            raise source.error("the file is empty")
        if re.match(r"\s*[{\[]\s*([\"'{\[\]}]|\Z)", source.text):
            try:
                claims = _claims(jsontext.load(source), certificate, excused, source.notices)
            except _Fault as fault:
                fault.error.line = jsontext.line_of(source, fault.place)
                raise fault.error from None
        else:
            claims = _read_csv(source, {agent.name for agent in certificate.instance.agents})
    source.announce(stacklevel=3)
    return claims


def _claims(document: object, certificate: Certificate, excused: Fraction, notices: list[str]) -> Claims:
    agents = {agent.name for agent in certificate.instance.agents}
    top = document if isinstance(document, Mapping) else {"lottery": document}
    expected, prices, outcomes, unlisted = None, {}, None, {}
    if "payments" in top:
        expected = {}
        for name, entry in _by_agent(top["payments"], agents, ["payments"]).items():
            place, figures = ["payments", name], entry if isinstance(entry, Mapping) else {"expected": entry}
            if "expected" not in figures:
                raise _Fault(InputError(f'the payment of {quote(name)} has no "expected"'), place)
            expected[name] = _number(figures["expected"], f"the payment of {quote(name)}", place)
            if "price" in figures:
                prices[name] = _number(figures["price"], f"the price of {quote(name)}", place)
    listed = top.get("lottery")
    path: jsontext.Place = ["lottery"] if top is document else []
    _require_spelled_right(top, [])
    for k, entry in enumerate(listed if isinstance(listed, list) else ()):
        _require_spelled_right(entry, [*path, k])
    if isinstance(listed, list) and any(isinstance(one, Mapping) and "payments" in one for one in listed):
        priced = _priced(listed, certificate.instance.variables, agents, path)
        outcomes = _reweighted(priced, certificate.lottery)
        unlisted = _unlisted(priced, certificate.lottery, excused, notices)
    if expected is None and outcomes is None:
        raise InputError(f"the file claims no payments: it needs {_SHAPE}, at the top or in each outcome")
    return Claims(expected, prices, outcomes, unlisted)


def _require_spelled_right(entry: object, place: jsontext.Place) -> None:
    """Other keys are ignored, but one that is meant as "payments" would drop a claim."""
    for key in entry if isinstance(entry, Mapping) else ():
        if key != "payments" and folded(key) in ("payment", "payments"):
            raise _Fault(InputError(f'the key {quote(key)} must be written "payments"'), [*place, key])


def _priced(
    listed: list[Any], variables: tuple[str, ...], agents: Collection[str], path: jsontext.Place
) -> list[PricedOutcome]:
    try:
        entries = from_document(listed, variables)
    except OutcomeError as error:
        raise _Fault(InputError(error.cause), [*path, error.position]) from None
    priced = []
    for k, (entry, written) in enumerate(zip(entries, listed, strict=True)):
        place = [*path, k, "payments"]
        payments = {
            name: _number(number, f"the payment of {quote(name)} in outcome {k + 1}", [*place, name])
            for name, number in _by_agent(written.get("payments", {}), agents, place).items()
        }
        priced.append(PricedOutcome(entry.chosen, max(entry.probability, Fraction()), payments))
    return priced


def _reweighted(priced: list[PricedOutcome], lottery: Mapping[_Outcome, Fraction]) -> list[PricedOutcome]:
    """Give each outcome its verified chance, whatever the file says.

    Entries for one outcome divide its chance as the file does, or evenly if the file gives them none.
    """
    stated: dict[_Outcome, Fraction] = defaultdict(Fraction)
    for chosen, probability, _ in priced:
        stated[chosen] += probability
    entries = Counter(one.chosen for one in priced)
    return [
        PricedOutcome(
            y, lottery.get(y, 0) * (p / stated[y] if stated[y] else Fraction(1, entries[y])), payments
        )
        for y, p, payments in priced
    ]


def _unlisted(
    priced: list[PricedOutcome], lottery: Mapping[_Outcome, Fraction], excused: Fraction, notices: list[str]
) -> dict[_Outcome, Fraction]:
    """Return the outcomes of `lottery` that the file passes over, if it is still about that lottery."""
    listed = {one.chosen for one in priced}
    unlisted = {y: chance for y, chance in lottery.items() if y not in listed}
    if unpriced := {y: chance for y, chance in unlisted.items() if y}:
        cause = f"the file lacks {unlisted_outcomes(unpriced)}"
        if total(unpriced.values()) > max(excused, _SLIVER):
            raise InputError(f"{cause}, which is above --chance-tolerance. Is it the same lottery?")
        notices.append(f"{cause}, and nobody is taken to pay in them")
    if foreign := listed.difference(lottery):
        notices.append(
            f"the certificate lacks {len(foreign):,} of the file's outcomes; their payments are examined, "
            "but count for nothing in expectation"
        )
    return unlisted


def unlisted_outcomes(chances: Mapping[_Outcome, Fraction]) -> str:
    likeliest, chance = min(chances, key=lambda y: (-chances[y], sorted(y))), total(chances.values())
    return (
        f"{len(chances):,} of the certificate's outcomes, {'such as' if len(chances) > 1 else 'namely'} the "
        f"one that chooses {quote_some(sorted(likeliest), 4)}, with a chance of {to_short(chance)} in all"
    )


def _by_agent(entries: object, agents: Collection[str], place: jsontext.Place) -> Mapping[str, Any]:
    if not isinstance(entries, Mapping):
        raise _Fault(InputError(f"the payments must go by the names of agents, as in {_SHAPE}"), place)
    for name in entries:
        if name not in agents:
            raise _Fault(InputError(_unknown(name, agents)), [*place, name])
    return entries


def _number(number: object, what: str, place: jsontext.Place) -> Fraction:
    try:
        return exact(number, what)
    except RefimplError as error:
        raise _Fault(error, place) from None


def _read_csv(source: Source, agents: Collection[str]) -> Claims:
    table = read_table(source, _COLUMNS, names=agents)
    spellings = defaultdict(list)
    for name in sorted(agents):
        spellings[_as_typed(name)].append(name)
    lines: dict[str, int] = {}
    for line, cells in table.rows:
        cell = cells["agent"]
        alike = [cell] if cell in agents else spellings[_as_typed(cell)]
        if len(alike) > 1:
            raise source.error(f"{quote(cell)} may be any of the agents {quote_some(alike)}", line)
        if not alike:
            raise source.error(_unknown(cell, agents) if cell else "the agent is missing", line)
        if lines.setdefault(alike[0], line) != line:
            raise source.error(f"agent {quote(alike[0])} is already on line {lines[alike[0]]}", line)
    if not lines:
        raise source.error("there are no payments below the header", table.line)
    return Claims(dict(zip(lines, table.numbers("payment"), strict=True)), {}, None, {})


def _as_typed(name: str) -> str:
    """Forget letter case, spacing, and the apostrophe with which a spreadsheet marks text."""
    return folded(name.lstrip("'"))


def _unknown(name: object, agents: Collection[str]) -> str:
    return f"{quote(name)} is not an agent: the certificate has {quote_some(sorted(agents), 3)}"
