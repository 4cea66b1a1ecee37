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
@reading_options
@json_option
def command(path: str, output: str | None, as_json: bool, **reading: Any) -> None:
    """Read an instance in any format, and write it as native JSON with exact numbers."""
    from refimpl.formats.native.instance import to_document
    from refimpl.formats.text.output import atomic_writer, json_text

    require_distinct([path], [output])
    instance = load_instance(path, **reading)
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
