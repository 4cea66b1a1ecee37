"""`refimpl audit`: what a verified lottery and its payments mean for the agents."""

from contextlib import ExitStack
from typing import Any

import click

from refimpl.auditing.properties import OF_PAYMENTS, PROPERTIES
from refimpl.cli.common import (
    instance_options,
    instance_to_compare,
    json_option,
    print_aside,
    print_json,
    print_text,
    require_distinct,
)
from refimpl.errors import InputError, RefimplError, RefutedError


@click.command("audit", short_help="Report on the payments and the fairness of a certificate.")
@click.argument("path", metavar="CERT")
@click.option("--html", metavar="FILE", help="Write the report as one self-contained page.")
@click.option("--csv", metavar="FILE", help="Write a row of figures for each agent.")
@click.option("--claimed", metavar="FILE", help="Audit another program's payments, from JSON or CSV.")
@click.option(
    "--tolerance", default="0", metavar="T", help="How far a claimed payment may be off (default 0)."
)
@click.option(
    "--chance-tolerance",
    default="0",
    metavar="T",
    help="How far chances that should be equal may differ, and how much chance claims may omit (default 0).",
)
@click.option("--floor", metavar="P", help="Exit 1 if anyone's chance is below this, such as 0.02 or 2%.")
@click.option(
    "--require",
    "required",
    multiple=True,
    type=click.Choice(list(PROPERTIES), case_sensitive=False),
    metavar="PROPERTY",
    help=f"Exit 1 if it fails, and 2 if it does not apply. May be repeated: {', '.join(PROPERTIES)}.",
)
@click.option(
    "--min-group",
    type=click.IntRange(2),
    default=10,
    metavar="N",
    help="The fewest agents in a group that is shown (default 10).",
)
@instance_options
@json_option
def command(
    path: str,
    html: str | None,
    csv: str | None,
    claimed: str | None,
    tolerance: str,
    chance_tolerance: str,
    floor: str | None,
    required: tuple[str, ...],
    min_group: int,
    instance: str | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Verify a certificate, then say of each property that it holds, fails or does not apply.

    The exit status is 1 if the certificate or the claimed payments are refuted. A failure of fairness
    changes it only with --require or --floor.
    """
    from refimpl.auditing.auditor import audit
    from refimpl.cli.audit_summary import audit_document, print_audit
    from refimpl.formats.text.output import atomic_writer

    require_distinct([path, claimed, instance], [html, csv])
    mark = reading.pop("decimal_mark") if claimed and not instance else reading["decimal_mark"]
    with ExitStack() as stack:
        page, sheet = (stack.enter_context(atomic_writer(name)) if name else None for name in (html, csv))
        report = audit(
            path,
            claimed=claimed,
            tolerance=tolerance,
            min_group=min_group,
            instance=instance_to_compare(path, instance, **reading),
            chance_tolerance=chance_tolerance,
            floor=floor,
            decimal_mark=mark,
        )
        if page:
            page.write(report.to_html())
        if sheet:
            sheet.write(report.to_csv())

    binding = [name for name in OF_PAYMENTS if report.properties[name].verdict == "fails"]
    binding += [*required, *["floor"] * (floor is not None)]
    unmet: RefimplError | None = None
    try:
        if binding:
            report.require(*binding)
    except (RefutedError, InputError) as error:
        unmet = error
    status = "audited" if unmet is None else "refuted" if isinstance(unmet, RefutedError) else "error"
    if as_json:
        why = {} if unmet is None else {"exit_status": unmet.exit_status, "message": str(unmet)}
        print_json({"status": status, **why, **audit_document(report)})
    else:
        print_audit(report, [name for name in (html, csv) if name])
        if status == "refuted":
            print_text(f"\nrefuted: {unmet}")
    if status == "error":
        print_aside(f"error: {unmet}")
    return 0 if unmet is None else unmet.exit_status
