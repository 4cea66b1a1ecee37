"""`refimpl certify`: judge another program's lottery, or its draws."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from refimpl.cli.common import (
    json_option,
    notify,
    print_json,
    reading_options,
    require_distinct,
)

if TYPE_CHECKING:
    from refimpl.judging.claim import Terms
    from refimpl.judging.verdict import Verdict


@click.command("certify", short_help="Judge another program's lottery or draws, and repair a lottery.")
@click.argument("path", metavar="INSTANCE")
@click.argument("lottery", metavar="LOTTERY")
@click.option("--point", metavar="POINT", help="The chances that the lottery must realise.")
@click.option("--any-point", is_flag=True, help="Take the lottery's own mean as the point.")
@click.option(
    "--range",
    type=click.Choice(["scaled", "inner"], case_sensitive=False),
    default="scaled",
    help="Over what x is optimal, as for solve. With inner, α is 1 and ε is 0 unless given.",
)
@click.option("--alpha", metavar="A", help="The α that the program claims, at least 1 (for a point: 1).")
@click.option("--epsilon", metavar="E", help="Its ε, such as 1/100 or 0 (for a point: 0).")
@click.option(
    "--tolerance", default="0", metavar="T", help="The largest error that passes, such as 1e-9 (default 0)."
)
@click.option("--repair", is_flag=True, help="Make a lottery that is within the tolerance exact.")
@click.option(
    "--snap",
    default="1e-9",
    metavar="D",
    help="A point's sum this near a whole number means it (default 1e-9).",
)
@click.option("--implicit-empty", is_flag=True, help="The empty outcome is not listed, and takes the rest.")
@click.option("--draws", is_flag=True, help="LOTTERY holds a sampler's draws: test them against the point.")
@click.option("--level", metavar="L", help="How often --draws may refute a right sampler (default 1e-6).")
@click.option("-o", "--output", metavar="CERT", help="Write the certificate of an exact or repaired lottery.")
@reading_options
@json_option
def command(
    path: str,
    lottery: str,
    point: str | None,
    any_point: bool,
    range: str,
    alpha: str | None,
    epsilon: str | None,
    tolerance: str,
    repair: bool,
    snap: str,
    implicit_empty: bool,
    draws: bool,
    level: str | None,
    output: str | None,
    as_json: bool,
    **reading: Any,
) -> int:
    """Decide exactly whether LOTTERY keeps the constraints of INSTANCE, and has the mean x/(α(1+ε)).

    x is --point, or any point with --any-point, or else some optimum of the LP. A POINT, which is a matrix
    or a list of names and chances, may stand as the INSTANCE, and is then its own --point.

    LOTTERY is JSON, {"lottery": [{"probability": 0.2, "chosen": ["a"]}, ...]}, or a sheet with the columns
    probability and chosen. The verdict is exact, within tolerance, or refuted (exit status 1).

    With --draws it is {"draws": [{"chosen": ["a"], "count": 17}, ...]}, or a sheet with those columns.
    The verdict is consistent or refuted.
    """
    from refimpl.cli.certify_summary import print_draws, print_verdict
    from refimpl.formats.instances.reading import read_instance_or_point
    from refimpl.formats.lotteries.lottery import open_outcomes
    from refimpl.formats.points.reading import read_point
    from refimpl.judging.claim import terms_of
    from refimpl.model.instance import Instance

    terms = terms_of(alpha, epsilon, tolerance)
    lottery_only = {
        "--any-point": any_point,
        "--range inner": range == "inner",
        "--repair": repair,
        "--implicit-empty": implicit_empty,
        "-o": output,
    }
    if draws and (flag := next(filter(lottery_only.get, lottery_only), None)):
        raise click.UsageError(f"{flag} is for a lottery: --draws tests a point, and gives no certificate")
    if level is not None and not draws:
        raise click.UsageError("--level is the level of the test of --draws, and needs that flag")
    require_distinct([path, lottery, point], [output])
    has_point = point is not None or any_point or draws
    instance = read_instance_or_point(path, optimum=not has_point, **reading)
    stated = None if point is None else read_point(point, encoding=reading["encoding"])
    listed = open_outcomes(lottery, reading["decimal_mark"])
    claim: dict[str, Any] = {
        "point": stated,
        "alpha": alpha,
        "epsilon": epsilon,
        "tolerance": tolerance,
        "snap": snap,
    }
    if draws:
        from refimpl.judging.sampling import DEFAULT_LEVEL, certify_draws

        tested = certify_draws(instance, listed, level=DEFAULT_LEVEL if level is None else level, **claim)
        if as_json:
            print_json(vars(tested) | terms._asdict())
        else:
            print_draws(tested)
        return 0 if tested else 1

    from refimpl.judging.judge import certify

    verdict = certify(
        instance,
        listed,
        any_point=any_point,
        range=range,
        repair=repair,
        implicit_empty=implicit_empty,
        **claim,
    )
    written = _written(verdict, output)
    _advise(verdict, terms, repair)
    if as_json:
        infeasible = [sorted(outcome) for outcome in verdict.infeasible]
        print_json(vars(verdict) | {"infeasible": infeasible, "certificate": written} | terms._asdict())
    else:
        is_optimum = isinstance(instance, Instance) and not has_point
        print_verdict(verdict, range if is_optimum else "any" if any_point else "point", terms, written)
    return 0 if verdict else 1


def _written(verdict: Verdict, output: str | None) -> str | None:
    from refimpl.formats.native.certificate import write_vouched

    if output and verdict.certificate:
        write_vouched(verdict.certificate, output)
        return output
    if output:
        reason = "only an exact lottery has one; add --repair" if verdict else "the lottery is refuted"
        notify(f"no certificate was written to {output}: {reason}")
    return None


def _advise(verdict: Verdict, terms: Terms, repair: bool) -> None:
    from refimpl.model.numbers import to_short

    if repair and not verdict and verdict.needed_tolerance:
        notify("nothing was repaired: --repair refuses errors beyond --tolerance")
    if verdict.repair_distance and verdict.repair_distance > terms.tolerance:
        notify(
            f"the repair moved more probability than the tolerance: {to_short(verdict.repair_distance, 3)}"
        )
