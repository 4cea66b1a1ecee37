"""A public draw: one outcome, fixed by the lottery's digest and a seed. docs/draw.md specifies it."""

from __future__ import annotations

import json
import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256, shake_256
from itertools import accumulate

from refimpl.errors import InputError, RefutedError, quote, quote_some, require
from refimpl.formats.native.verified import Claim, verified
from refimpl.model.certificate import Certificate, Payment
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import over_common_denominator, to_text
from refimpl.model.vcg import worth

_METHOD = "refimpl-draw-1"


@dataclass(frozen=True, repr=False)
class Draw:
    """The outcome `chosen`, which holds the drawn `ticket` among `tickets` equally likely ones.

    `winners` maps each agent that values the outcome to that value, and `charges` maps it to what it
    pays. Nobody else pays. `charges` is None if the certificate holds no payments.
    """

    digest: str
    seed: str
    ticket: int
    tickets: int
    chosen: frozenset[str]
    probability: Fraction
    winners: Mapping[str, Fraction]
    charges: Mapping[str, Fraction] | None

    def __repr__(self) -> str:
        return f"<Draw for the seed {quote(self.seed)}: {quote_some(sorted(self.chosen))}>"


def digest(certificate: Claim, *, instance: Instance | None = None) -> str:
    """Verify `certificate`, and return the SHA-256 digest to publish before the seed of a draw is known.

    It covers the instance, alpha, epsilon, the lottery and the prices, however they are written down.
    If `instance` is given, the certificate must be about that problem.
    """
    return digest_of(verified(certificate, instance))


def draw(
    certificate: Claim, seed: str | int, *, expect: str | None = None, instance: Instance | None = None
) -> Draw:
    """Verify `certificate`, and pick one outcome with exactly its probability, from its digest and `seed`.

    Raises RefutedError if the digest is not the published one, `expect`, or if the certificate is not about
    `instance`. The draw is fair only if the digest was published before anyone could know the seed.
    """
    text = seed_text(seed)
    return draw_from(verified(certificate, instance), text, expect)


def draw_from(certificate: Certificate, seed: str, expect: str | None) -> Draw:
    """`draw`, for a certificate that is already verified."""
    found = digest_of(certificate, expect)
    outcomes = sorted(certificate.lottery, key=sorted)
    shares, tickets = over_common_denominator(certificate.lottery[outcome] for outcome in outcomes)
    ticket = ticket_below(tickets, found, seed)
    chosen = outcomes[bisect_right(list(accumulate(shares)), ticket)]
    point = dict.fromkeys(chosen, 1)
    agents = sorted(certificate.instance.agents, key=lambda agent: agent.name)
    winners = {agent.name: value for agent in agents if (value := worth(agent.values, point))}
    charges = None
    if certificate.payments is not None:
        charges = dict.fromkeys(winners, Fraction()) | certificate.charges(chosen)
        _check_charges(certificate, certificate.payments, chosen, charges)
    return Draw(found, seed, ticket, tickets, chosen, certificate.lottery[chosen], winners, charges)


def _check_charges(
    certificate: Certificate,
    payments: Mapping[str, Payment],
    chosen: frozenset[str],
    charges: Mapping[str, Fraction],
) -> None:
    """Derive the charges a second way, from what the checker verified, without x*, prices or their formula.

    Charges are proportional to value, so charge / value = expected payment / expected value.
    """
    chances = certificate.lottery.mean()
    for agent in certificate.instance.agents:
        paid, expected = charges.get(agent.name, 0), payments[agent.name].expected
        if paid or expected:
            value = sum(c for name, c in agent.values.items() if name in chosen)
            mean = sum(c * chances.get(name, 0) for name, c in agent.values.items())
            require(
                0 <= paid <= value and paid * mean == expected * value,
                "VCG, charges of a draw",
                f"the charge of {quote(agent.name)} does not follow from its verified expected payment",
            )


def digest_of(certificate: Certificate, expect: str | None = None) -> str:
    """Return the digest of a verified certificate, which must be `expect` if that is given."""
    instance, payments = certificate.instance, certificate.payments
    terms = [
        _METHOD,
        to_text(certificate.alpha),
        to_text(certificate.epsilon),
        {name: instance.titles.get(name) for name in instance.variables},
        {row.name: _row_terms(row) for row in instance.constraints},
        {agent.name: [_texts(agent.values), agent.attributes] for agent in instance.agents},
        sorted([sorted(outcome), to_text(chance)] for outcome, chance in certificate.lottery.items()),
        None if payments is None else _texts({name: payment.price for name, payment in payments.items()}),
    ]
    text = json.dumps(terms, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
    found = sha256(text.encode()).hexdigest()
    if expect is not None and found != (published := _published(expect)):
        raise RefutedError(f"this is not the published lottery: its digest is {found}, not {published}")
    return found


def ticket_below(tickets: int, lottery_digest: str, seed: str) -> int:
    """Return one of 0, ..., tickets - 1, each as likely as the next.

    A number out of range is thrown away, since folding it back would favour the low tickets. More than
    half of all attempts are in range, so the loop ends after fewer than two on average.
    """
    bits, attempt = (tickets - 1).bit_length(), 0
    while True:
        stream = shake_256(f"{lottery_digest}:{attempt}:{seed}".encode())
        ticket = int.from_bytes(stream.digest(bits // 8 + 1)) % (1 << bits)
        if ticket < tickets:
            return ticket
        attempt += 1


def seed_text(seed: object) -> str:
    """Return the text of a seed that can be published and typed again."""
    if type(seed) is int:
        return to_text(seed)
    if not isinstance(seed, str) or not seed.isprintable():
        raise InputError(f"the seed must be one line of printable text, or an integer, not {quote(seed)}")
    if not seed.strip():
        raise InputError("the seed is empty")
    if seed != seed.strip():
        raise InputError(f"the seed {quote(seed)} begins or ends with a space, which readers would not see")
    return seed


def _published(expect: object) -> str:
    if not isinstance(expect, str) or not re.fullmatch(r"[0-9a-fA-F]{64}", expect.strip()):
        raise InputError(f"the expected digest must be all 64 hexadecimal digits, not {quote(expect)}")
    return expect.strip().lower()


def _row_terms(row: Constraint) -> list[object]:
    """A minimum of 0 adds nothing, so a version 1 instance has the same digest in every version."""
    return [_texts(row.weights), to_text(row.capacity), *([to_text(row.minimum)] if row.minimum else [])]


def _texts(numbers: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: to_text(number) for name, number in numbers.items() if number}
