"""Whole commands on the largest file of each format, and on the files that the costlier flags are for."""

from collections.abc import Iterator

import refimpl
from benchmarks.measure import REFIMPL, Bench, table
from refimpl.model.numbers import to_short

_REGIONS, _BUDAPEST = "cats/gomea_regions-npv.txt", "pabulib/Hungary_Budapest_2024.pb"
_LARGEST = (
    _REGIONS,
    "cats/mtech_L3_4000_1024_1.txt",
    "cats/mtech_regions_4000_1024_1.txt",
    "knapsack/knapPI_3_10000_1000_1",
    "mknap/mknapcb7.txt --index 30",
    "gap/d15900",
    "gap/e201600",
    _BUDAPEST,
    "lp/qoblib_R_1000_005_1.lp",
    "mps/grafting_ilp.mps",
)
_FLAGS = (
    f"{_REGIONS} --no-hint",
    f"{_REGIONS} --payments",
    f"{_REGIONS} --payments --jobs 2",
    f"{_BUDAPEST} --payments",
)
_TIGHTENED = [f"cats/gomea_{name}.txt" for name in ("regions-npv", "paths", "scheduling", "arbitrary-upv")]


def report(bench: Bench) -> None:
    certificate = bench.scratch / "c.json"

    def solve(line: str) -> list[object]:
        name, *flags = line.split()
        solving = bench.process(REFIMPL, "solve", bench.corpus / name, *flags, "-o", certificate)
        checking = bench.process(REFIMPL, "check", certificate)
        return [f"`{line}`", *solving, checking.seconds, certificate.stat().st_size / 1e6]

    def tighten(name: str) -> list[object]:
        default = refimpl.solve(refimpl.read_instance(bench.corpus / name))
        _, seconds, _, checking, _ = solve(f"{name} --tighten")
        both = default, refimpl.read_certificate(certificate)
        alphas = " → ".join(to_short(c.alpha) for c in both)
        empty = " → ".join(f"{float(c.lottery.get(frozenset(), 0)):.0%}" for c in both)
        return [name, alphas, empty, seconds, checking]

    def audits() -> Iterator[list[object]]:
        for name in (_REGIONS, _BUDAPEST):
            bench._replace(repeat=1).process(
                REFIMPL, "solve", bench.corpus / name, "--payments", "-o", certificate
            )
            usage = bench.process(REFIMPL, "audit", certificate, "--html", "page.html")
            yield [name, *usage, (bench.scratch / "page.html").stat().st_size / 1e6]

    heads = ["`solve` s", "peak MB", "`check` s", "certificate MB"]
    table("The largest files", ["file", *heads], map(solve, _LARGEST))
    table("Costlier flags", ["file and flags", *heads], map(solve, _FLAGS))
    table("--tighten", ["file", "α", "nothing sold", "`solve` s", "`check` s"], map(tighten, _TIGHTENED))
    table("audit --html, with payments", ["file", "s", "peak MB", "page MB"], audits())
