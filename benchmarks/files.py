"""Whole commands on the largest files, and with the costlier flags."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import REFIMPL, Bench, table

_REGIONS, _BUDAPEST = "cats/gomea_regions-npv.txt", "pabulib/Hungary_Budapest_2024.pb"
_LINES = (
    "cats/mtech_regions_4000_1024_1.txt",
    "knapsack/knapPI_3_10000_1000_1",
    "gap/e201600",
    _BUDAPEST,
    "lp/qoblib_R_1000_005_1.lp",
    _REGIONS,
    f"{_REGIONS} --no-hint",
    f"{_REGIONS} --tighten",
    f"{_REGIONS} --payments --jobs 2",
)


def report(bench: Bench) -> None:
    certificate = bench.scratch / "c.json"

    def solve(line: str) -> list[object]:
        name, *flags = line.split()
        solving = bench.process(REFIMPL, "solve", bench.corpus / name, *flags, "-o", certificate)
        checking = bench.process(REFIMPL, "check", certificate)
        label = f"`{' '.join(flags)}`" if flags else Path(name).stem
        return [label, *solving, checking.seconds, certificate.stat().st_size / 1e6]

    def audits() -> Iterator[list[object]]:
        for name in (_REGIONS, _BUDAPEST):
            line = [REFIMPL, "solve", bench.corpus / name, "--payments", "-o", certificate]
            bench._replace(repeat=1).process(*line)
            yield [Path(name).stem, *bench.process(REFIMPL, "audit", certificate, "--html", "page.html")]

    table("Whole commands", ["file", "`solve` s", "MB", "`check` s", "file MB"], map(solve, _LINES))
    table("audit --html, with payments", ["`audit --html`", "s", "MB"], audits())
