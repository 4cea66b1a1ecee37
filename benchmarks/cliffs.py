"""The default method against the lossless one, where reaching ε is hardest: many items, or little room."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import generated
from benchmarks.measure import REFIMPL, Bench, table

_CORRELATED = "cases/public/kplib_02StronglyCorrelated_n05000_R10000_s036.kp"  # beside the corpus


def report(bench: Bench) -> None:
    def row(name: str, path: Path) -> list[object]:
        line = [REFIMPL, "solve", path, "-o", "c.json"]
        default, lossless = bench.process(*line), bench.process(*line, "--method", "lossless")
        time, memory = default.seconds / lossless.seconds, default.megabytes / lossless.megabytes
        return [name, default.seconds, time, default.megabytes, memory]

    def rows() -> Iterator[list[object]]:
        if (path := bench.corpus.parent / _CORRELATED).exists():
            yield row("5,000 correlated items", path)
        for items in (10_000, 40_000, 100_000):
            for percent in (1, 50):
                yield row(f"{items:,} items, {percent}%", generated.knapsack(items, percent, bench.scratch))
        yield row("tight 100×200 assignment", generated.tight_assignment(100, 200, bench.scratch))

    table("The default against lossless (target: 3)", ["instance", "s", "ratio", "MB", "ratio"], rows())
