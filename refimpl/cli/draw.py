"""`refimpl draw`: commit to a lottery by its digest, and draw from it with a public seed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from refimpl.cli.common import (
    instance_options,
    instance_to_compare,
    json_option,
    notify,
    print_json,
    print_table,
    print_text,
)
from refimpl.errors import quote
from refimpl.model.wording import NOT_COMPARED, counted, percent

if TYPE_CHECKING:
    from refimpl.mechanism.draw import Draw
    from refimpl.model.certificate import Certificate

_SHOWN = 20  # winners, or as many as there are chosen variables: a budget has thousands


@click.command("draw", short_help="Draw one outcome from a public seed, so that anyone can redo it.")
@click.argument("path", metavar="CERT")
@click.option("--seed", metavar="TEXT", help="The public seed. Every character counts.")
@click.option("--digest", is_flag=True, help="Draw nothing, and print the digest to publish beforehand.")
@click.option("--expect", metavar="DIGEST", help="Exit with status 1 unless this is the lottery's digest.")
@instance_options
@json_option
def command(
    path: str,
    seed: str | None,
    digest: bool,
    expect: str | None,
    instance: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Verify a certificate, and pick one outcome with exactly its probability.

    Publish the digest first (--digest). Once the seed is known, draw with --seed and --expect.
    """
    from refimpl.formats.native.verified import verified
    from refimpl.mechanism.draw import digest_of, draw_from, seed_text
    from refimpl.model.numbers import to_text

    if digest == (seed is not None):
        raise click.UsageError("give either --digest, before the seed is known, or --seed TEXT to draw")
    seed = None if seed is None else seed_text(seed)
    certificate = verified(path, instance_to_compare(path, instance, **reading))
    if seed is None:
        found = digest_of(certificate, expect)
        if as_json:
            print_json({"status": "verified", "digest": found})
        else:
            print_text(found)
    else:
        drawn = draw_from(certificate, seed, expect)
        if not as_json:
            print_table(
                _rows(drawn, certificate, published=expect is not None, compared=instance is not None)
            )
            return
        print_json(
            {"status": "drawn", **vars(drawn), "chosen": sorted(drawn.chosen)}
            | {"ticket": to_text(drawn.ticket), "tickets": to_text(drawn.tickets)}
        )
    if instance is None:  # programs read these outputs, so the caveat goes beside them
        notify(NOT_COMPARED)


def _rows(
    drawn: Draw, certificate: Certificate, published: bool, compared: bool
) -> Iterator[tuple[str, str]]:
    from refimpl.model.numbers import to_short, to_text

    yield "Digest", drawn.digest
    yield "", "as published" if published else "not compared with a published one; add --expect DIGEST"
    yield "Instance", "as in the given file" if compared else NOT_COMPARED
    yield "Seed", f'"{drawn.seed}"'
    yield "Ticket", f"{to_text(drawn.ticket)} (from 0 to {to_text(drawn.tickets - 1)})"
    chosen = counted(len(drawn.chosen), "variable") if drawn.chosen else "nothing"
    yield "Outcome", f"{chosen} chosen; its chance was {percent(drawn.probability)}"
    for name in sorted(drawn.chosen):
        yield "", f"{quote(name)}  {certificate.instance.titles.get(name, '')}".rstrip()
    if certificate.relaxation is None and drawn.winners.keys() <= drawn.chosen:
        return  # given chances have no payments, and all who win are named above
    if not drawn.winners:
        yield "Winners", "none, and nobody pays"
        return
    charges, winners = drawn.charges, drawn.winners
    paid = (
        "the certificate holds no payments"
        if charges is None
        else f"they pay {to_short(sum(charges.values()), 9)} in all"
    )
    yield "Winners", f"{counted(len(winners), 'agent')}; {paid}"
    ranked = sorted(winners, key=(charges or winners).__getitem__, reverse=True)
    shown = max(_SHOWN, len(drawn.chosen))
    for name in ranked[:shown]:
        pays = "" if charges is None else f" and pays {to_short(charges[name], 9)}"
        yield "", f"{quote(name)} gets value {to_short(winners[name], 9)}{pays}"
    if len(ranked) > shown:
        yield "", f"and {len(ranked) - shown:,} more; --json lists them all"
