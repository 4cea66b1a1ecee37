"""`refimpl decompose`: from given chances to a certificate."""

from __future__ import annotations

from contextlib import nullcontext
from heapq import nlargest
from typing import TYPE_CHECKING, Any

import click

from refimpl.cli.common import (
    json_option,
    load_instance,
    print_json,
    print_table,
    reading_options,
    require_distinct,
)
from refimpl.errors import quote_some

if TYPE_CHECKING:
    from refimpl.model.certificate import Certificate

_SHOWN = 3


@click.command("decompose", short_help="Turn given chances into an exact lottery, with its certificate.")
@click.argument("path", metavar="POINT")
@click.option(
    "--instance", "instance_path", metavar="INSTANCE", help="The constraints that every outcome keeps."
)
@click.option("-o", "--output", metavar="CERT", help="Write the certificate to this file.")
@click.option(
    "--snap", default="1e-9", metavar="D", help="How far each chance may move to undo rounding (1e-9)."
)
@click.option("--epsilon", metavar="E", help="The loss ε where flows do not apply, as for solve.")
@click.option(
    "--method",
    type=click.Choice(["clipped", "rounded", "literal", "lossless"], case_sensitive=False),
    default="clipped",
    help="How to decompose where flows do not apply, as for solve.",
)
@reading_options
@json_option
def command(
    path: str,
    instance_path: str | None,
    output: str | None,
    snap: str,
    epsilon: str | None,
    method: str,
    as_json: bool,
    **reading: Any,
) -> None:
    """Find a lottery that realises the chances in POINT: a matrix, or a list of names and chances.

    With no --instance, a list's total, or each row and column sum, stays between its floor and its ceiling.
    On two laminar families of rows the mean is the point itself. On other packings it is point/(α(1+ε)).
    """
    from refimpl.formats.native.certificate import certificate_text
    from refimpl.formats.points.reading import read_point
    from refimpl.formats.text.output import atomic_writer
    from refimpl.mechanism.realise import realise
    from refimpl.model.point import PointError

    require_distinct([path, instance_path], [output])
    if instance_path is None:
        if unused := [name for name in ("format", "index", "maximize") if reading[name] is not None]:
            raise click.UsageError(f"--{unused[0]} describes an instance, so it needs --instance")
        instance = None
    else:
        instance = load_instance(instance_path, optimum=False, **reading)
    point = read_point(path, encoding=reading["encoding"])
    with atomic_writer(output) if output else nullcontext() as file:
        try:
            certificate = realise(point, instance, epsilon, method=method, snap=snap)
        except PointError as error:
            error.file = path
            raise
        if file:
            file.write(certificate_text(certificate))
    _print_summary(certificate, instance is None, output, as_json)


def _print_summary(certificate: Certificate, implied: bool, path: str | None, as_json: bool) -> None:
    from refimpl.model.numbers import parse, to_short
    from refimpl.model.wording import counted, percent

    instance, lottery, run = certificate.instance, certificate.lottery, certificate.run
    sizes = {"variable": len(instance.variables), "constraint": len(instance.constraints)}
    likeliest = [(sorted(y), lottery[y]) for y in nlargest(_SHOWN, lottery, key=lottery.__getitem__)]
    if as_json:
        print_json(
            {
                "status": "decomposed",
                **{f"{noun}s": size for noun, size in sizes.items()},
                "alpha": certificate.alpha,
                "epsilon": certificate.epsilon,
                "outcomes": len(lottery),
                "likeliest": [{"probability": chance, "chosen": chosen} for chosen, chance in likeliest],
                **run,
                "certificate": path,
            }
        )
        return
    moved = parse(run["moved"])
    mean = "exactly the point, by flows"
    if run["method"] != "flows":
        alpha, epsilon = certificate.alpha, certificate.epsilon
        mean = (
            f"exactly {percent(1 / (alpha * (1 + epsilon)))} of the point, by the {run['method']} method: "
            f"alpha is {to_short(alpha)} (verifier: {run['verifier']}), epsilon {to_short(epsilon)}"
        )
    print_table(
        [
            (
                "Instance",
                ", ".join(counted(n, noun) for noun, n in sizes.items()) + ", implied by the point" * implied,
            ),
            (
                "Point",
                f"moved by at most {to_short(moved, 3)} in an entry" if moved else "as given, not moved",
            ),
            ("Mean", mean),
            ("Lottery", counted(len(lottery), "outcome")),
            *(
                ("" if place else "Likeliest", f"{percent(chance):>6}  {quote_some(chosen)}")
                for place, (chosen, chance) in enumerate(likeliest)
            ),
            ("Certificate", path or "not written; add -o FILE"),
        ]
    )
