"""What --payments adds to the time of `solve`, to the size of its file and to the time of `check`."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import generated
from benchmarks.measure import REFIMPL, Bench, table

_FILES = (
    ("cats/mtech_paths_4000_1024_1.txt", 12),
    ("cats/gomea_regions-npv.txt", ""),
    ("pabulib/Hungary_Budapest_2024.pb", ""),
)


def report(bench: Bench) -> None:
    certificate = bench.scratch / "c.json"

    def costs(path: Path, *flags: str) -> tuple[float, float, float]:
        solving = bench.process(REFIMPL, "solve", path, *flags, "-o", certificate).seconds
        return solving, certificate.stat().st_size, bench.process(REFIMPL, "check", certificate).seconds

    def row(name: str, target: object, path: Path) -> list[object]:
        plain, priced = costs(path), costs(path, "--payments")
        return [name, priced[0], target, *(more / less for less, more in zip(plain, priced, strict=True))]

    def rows() -> Iterator[list[object]]:
        for percent in (1, 50):
            yield row(f"20,000 items, {percent}%", 5, generated.knapsack(20_000, percent, bench.scratch))
        yield row("200×200 assignment", 6, generated.assignment(200, bench.scratch))
        for name, target in _FILES:
            yield row(Path(name).stem, target, bench.corpus / name)

    table("--payments against a plain solve", ["instance", "s", "target", "time", "file", "`check`"], rows())
