"""`refimpl check`: hand a certificate to the independent checker."""

from typing import Any

import click

from refimpl.cli.common import instance_options, instance_to_compare, json_option, print_json, print_text
from refimpl.model.wording import counted, percent


@click.command("check", short_help="Verify a certificate with the independent checker.")
@click.argument("path", metavar="CERT")
@instance_options
@json_option
def command(path: str, instance: str | None, as_json: bool, **reading: Any) -> None:
    """Verify every claim of a certificate in exact arithmetic, and say what it does not prove."""
    from refimpl.formats.native.verified import check
    from refimpl.model.numbers import to_short

    report = check(path, instance_to_compare(path, instance, **reading))
    if as_json:
        print_json({"status": "verified", **report._asdict(), "bound": report.bound})
        return
    point = "for a given point" if report.bound is None else f"LP value {to_short(report.bound, 9)}"
    figures = (
        f"{counted(report.outcomes, 'outcome')}, {point}, "
        f"alpha {to_short(report.alpha)}, epsilon {to_short(report.epsilon)}"
    )
    if report.bound is not None or report.value:
        figures += f", expected welfare {to_short(report.expected_welfare)}"
    if report.bound and report.bound != report.value:
        figures += f" ({percent(report.expected_welfare / report.bound)} of the LP value)"
    lines = [f"{click.style('verified', fg='green', bold=True)}: {figures}"]
    for heading, sentences in (("Proved:", report.proves), ("Not proved:", report.does_not_prove)):
        lines += [heading, *(f"  - {sentence}" for sentence in sentences)]
    print_text("\n".join(lines))
