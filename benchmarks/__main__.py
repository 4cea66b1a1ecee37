"""Run the benchmarks, and print their tables as Markdown."""

import compileall
import gc
import platform
import tempfile
import warnings
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import click

import refimpl
from benchmarks import measure

PARTS = ("ratios", "cliffs", "payments", "files", "scaling", "methods", "points", "ranges", "verified")
_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--corpus",
    envvar="REFIMPL_CORPUS",
    required=True,
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="The folder of public test files; REFIMPL_CORPUS by default.",
)
@click.option("--repeat", default=3, type=click.IntRange(1), help="Keep the best of this many short runs.")
@click.option("--cpu", is_flag=True, help="Count CPU time, not wall time: for a busy machine.")
@click.option("--plot", type=_FILE, help="Write the convergence plot here.")
@click.option("--update", type=_FILE, help="In this page, replace each table by the new one with its heads.")
def main(
    parts: tuple[str, ...], corpus: Path, repeat: int, cpu: bool, plot: Path | None, update: Path | None
) -> None:
    """Measure refimpl against its peers and against itself. With no PARTS, run them all."""
    warnings.simplefilter("ignore", refimpl.Notice)
    gc.set_threshold(200_000, 50, 50)  # as the command does
    compileall.compile_dir(Path(refimpl.__file__).parent, quiet=1)  # as pip does
    packages = ", ".join(f"{name} {version(name)}" for name in ("python-flint", "highspy", "numpy"))
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}; {packages}\n")
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts or PARTS:
            import_module(f"benchmarks.{part}").report(
                measure.Bench(corpus, Path(scratch), repeat, plot, cpu)
            )
            if update:
                update.write_text(measure.with_new_tables(update.read_text("utf-8")), "utf-8")


main()
