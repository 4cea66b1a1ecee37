"""`refimpl convert`: write any instance in the native format."""

from typing import Any

import click

from refimpl.cli.common import (
    json_option,
    load_instance,
    print_json,
    print_text,
    reading_options,
    require_distinct,
)
from refimpl.errors import printable
from refimpl.model.wording import counted


@click.command("convert", short_help="Write an instance in the native JSON format.")
@click.argument("path", metavar="INSTANCE")
@click.option("-o", "--output", metavar="FILE", help="Write to this file, not to standard output.")
@click.option("--quotas", metavar="QUOTAS", help="A sheet of quotas. INSTANCE is then a pool of volunteers.")
@click.option("--size", type=click.IntRange(1), metavar="K", help="The number of seats, with --quotas.")
@reading_options
@json_option
def command(
    path: str, output: str | None, quotas: str | None, size: int | None, as_json: bool, **reading: Any
) -> None:
    """Read an instance in any format, and write it as native JSON with exact numbers.

    A matrix or a list of chances gives the instance that it implies. A pool with --quotas and --size gives
    that of choosing a panel.
    """
    from refimpl.formats.native.instance import to_document
    from refimpl.formats.text.output import atomic_writer, json_text

    require_distinct([path, quotas], [output])
    if quotas is None and size is None:
        instance = load_instance(path, optimum=None, **reading)
    elif quotas is None or size is None:
        raise click.UsageError("a pool needs both --quotas QUOTAS and --size K")
    elif reading.pop("format") not in (None, "csv") or reading.pop("maximize"):
        raise click.UsageError("a pool is a sheet, so --format and --maximize do not apply")
    else:
        from refimpl.formats.points.pool import read_panel

        instance = read_panel(path, quotas, size, **reading)
    text = json_text(to_document(instance))
    if output is None:
        print_text(text.removesuffix("\n").encode())  # as bytes: the file is UTF-8 whatever the locale
        return
    with atomic_writer(output) as stream:
        stream.write(text)
    sizes = {"variable": instance.variables, "constraint": instance.constraints, "agent": instance.agents}
    if as_json:
        print_json(
            {"status": "converted", **{f"{noun}s": len(s) for noun, s in sizes.items()}, "file": output}
        )
    else:
        print_text(
            f"wrote {printable(output)}: {', '.join(counted(len(s), noun) for noun, s in sizes.items())}"
        )
