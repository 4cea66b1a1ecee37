"""How time and memory grow with the number of bids, and as epsilon shrinks."""

from pathlib import Path

import refimpl
from benchmarks import generated
from benchmarks.measure import REFIMPL, Bench, table

_FILE = "cats/mtech_L3_4000_1024_1.txt"


def report(bench: Bench) -> None:
    output = bench.scratch / "c.json"

    def solve(path: Path, *flags: str) -> list[object]:
        usage = bench.process(REFIMPL, "solve", path, *flags, "-o", output)
        certificate = refimpl.read_certificate(output)
        return [*usage, certificate.run["iterations"], len(certificate.lottery)]

    def auction(bids: int, largest_bundle: int) -> list[object]:
        sizes = "3" if largest_bundle == 3 else f"3–{largest_bundle}"
        return [sizes, bids, *solve(generated.auction(bids, largest_bundle, bench.scratch))]

    heads = ["s", "MB", "steps", "outcomes"]
    table(
        f"Generated bids on {generated.GOODS:,} goods",
        ["bundle", "bids", *heads],
        (auction(bids, largest) for largest in (3, 22) for bids in (4_000, 40_000)),
    )
    table(
        f"Epsilon, on {_FILE}",
        ["ε", *heads],
        ([f"1e-{k}", *solve(bench.corpus / _FILE, "--epsilon", f"1e-{k}")] for k in (1, 5, 9)),
    )
