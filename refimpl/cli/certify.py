"""`refimpl certify`: judge another program's lottery."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from refimpl.cli.common import (
    json_option,
    load_instance,
    notify,
    print_json,
    print_table,
    print_text,
    reading_options,
    require_distinct,
)

if TYPE_CHECKING:
    from refimpl.judging.verdict import Verdict

_ERRORS = {
    "mass_error": "Error in total mass",
    "negative_mass": "Negative probability",
    "outside": "Outside the polytope",
    "gap": "Gap to the optimum",
    "local_gap": "Local gap",
}


@click.command("certify", short_help="Judge another program's lottery, and repair a nearly right one.")
@click.argument("path", metavar="INSTANCE")
@click.argument("lottery", metavar="LOTTERY")
@click.option("--alpha", required=True, metavar="A", help="The α that the program claims, at least 1.")
@click.option("--epsilon", required=True, metavar="E", help="Its ε, such as 1/100 or 0.")
@click.option(
    "--tolerance", default="0", metavar="T", help="The largest error that passes, such as 1e-9 (default 0)."
)
@click.option("--repair", is_flag=True, help="Make a lottery that is within the tolerance exact.")
@click.option("--implicit-empty", is_flag=True, help="The empty outcome is not listed, and takes the rest.")
@click.option("-o", "--output", metavar="CERT", help="Write the certificate of an exact or repaired lottery.")
@reading_options
@json_option
def command(
    path: str,
    lottery: str,
    alpha: str,
    epsilon: str,
    tolerance: str,
    repair: bool,
    implicit_empty: bool,
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Decide exactly whether the mean of LOTTERY is x*/(α(1+ε)) for some LP optimum x* of INSTANCE.

    LOTTERY is JSON, {"lottery": [{"probability": 0.2, "chosen": ["a"]}, ...]}, or CSV with the columns
    probability and chosen. The verdict is exact, within tolerance, or refuted (exit status 1).
    """
    from refimpl.formats.native.certificate import write_certificate
    from refimpl.judging.judge import certify, terms_of
    from refimpl.model.numbers import to_short

    terms = terms_of(alpha, epsilon, tolerance)
    require_distinct([path, lottery], [output])
    instance = load_instance(path, **reading)
    verdict = certify(instance, lottery, **terms._asdict(), repair=repair, implicit_empty=implicit_empty)
    written = None
    if output and verdict.certificate:
        write_certificate(verdict.certificate, output)
        written = output
    elif output:
        reason = "only an exact lottery has one; add --repair" if verdict else "the lottery is refuted"
        notify(f"no certificate was written to {output}: {reason}")
    if repair and not verdict and verdict.needed_tolerance:
        notify("nothing was repaired: --repair refuses errors beyond --tolerance")
    if verdict.repair_distance and verdict.repair_distance > terms.tolerance:
        distance = to_short(verdict.repair_distance, 3)
        notify(f"the repair moved more probability than the tolerance: {distance}")
    if as_json:
        infeasible = [sorted(outcome) for outcome in verdict.infeasible]
        print_json(vars(verdict) | {"infeasible": infeasible, "certificate": written} | terms._asdict())
    else:
        _print_verdict(verdict, terms.tolerance, written)
    return 0 if verdict else 1


def _print_verdict(verdict: Verdict, tolerance: Fraction, written: str | None) -> None:
    from refimpl.model.numbers import to_short

    if verdict.status == "exact":
        headline = "the mean is x*/(alpha(1+epsilon)) for an LP optimum x*"
    else:
        headline = verdict.witness or f"no error exceeds {to_short(tolerance)}"
    print_text(f"{click.style(verdict.status, fg='green' if verdict else 'red', bold=True)}: {headline}")
    rows = [("Infeasible outcomes", f"{len(verdict.infeasible):,}")]
    for field, label in _ERRORS.items():
        error = getattr(verdict, field)
        rows.append((label, to_short(error, 3) + ("  (beyond the tolerance)" if error > tolerance else "")))
    if verdict.needed_tolerance is None:
        rows.append(("Would pass with", "no tolerance"))
    elif verdict.needed_tolerance:
        rows.append(("Would pass with", f"--tolerance {_rounded_up(verdict.needed_tolerance)}"))
    if verdict.repair_distance:
        rows.append(("Repaired", f"at total variation distance {to_short(verdict.repair_distance, 3)}"))
    if verdict.certificate:
        rows.append(("Certificate", written or "not written; add -o FILE"))
    print_table(rows)


def _rounded_up(tolerance: Fraction) -> str:
    """Return a short tolerance that is no smaller, and that --tolerance accepts."""
    from refimpl.model.numbers import MAX_EXPONENT, to_short, to_text

    unit = Fraction(1, 100)
    while tolerance < 10 * unit and unit.denominator < 10**MAX_EXPONENT:
        unit /= 10
    rounded = -(-tolerance // unit) * unit
    return to_short(rounded) if rounded < 1 else to_text(tolerance)
