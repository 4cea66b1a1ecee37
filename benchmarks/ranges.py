"""What the inner range gains over the default, as shares of the LP bound, and what it costs."""

from pathlib import Path
from statistics import geometric_mean

import refimpl
from benchmarks.measure import REFIMPL, Bench, table

_SHOWN = (
    "cats/gomea_regions-npv.txt",
    "cats/gomea_arbitrary-upv.txt",
    "cats/gomea_L3.txt",
    "cats/mtech_regions_4000_1024_1.txt",
    "lp/qoblib_C125-9.lp",
    "pabulib/Netherlands_Amsterdam_166.pb",
    "pabulib/France_Toulouse_2022.pb",
    "pabulib/Hungary_Budapest_2024.pb",
    "gap/c10400",
    "mknap/mknapcb1.txt",
    "mknap/mknapcb7.txt",
)


def report(bench: Bench) -> None:
    def shares(name: str) -> tuple[float, float, str]:
        instance = refimpl.read_instance(bench.corpus / name, index=1)
        inner = refimpl.solve(instance, range="inner")
        share = inner.expected_welfare / inner.bound if inner.bound else 0
        return float(100 / refimpl.verifier_for(instance).alpha), float(100 * share), inner.run["part"]

    def cost(name: str) -> list[object]:
        line = [REFIMPL, "solve", bench.corpus / name, "-o", "c.json"]
        default, inner = bench.process(*line), bench.process(*line, "--range", "inner")
        return [name, default.seconds, inner.seconds, inner.seconds / default.seconds, inner.megabytes]

    cats = [row for path in sorted(bench.corpus.glob("cats/*")) if (row := shares(f"cats/{path.name}"))[1]]
    means = geometric_mean(row[0] for row in cats), geometric_mean(row[1] for row in cats), ""
    rows = {f"{len(cats)} CATS files, geometric mean": means} | {Path(n).stem: shares(n) for n in _SHOWN}
    table(
        "Share of the LP bound", ["file", "default %", "inner %", "part"], ([n, *r] for n, r in rows.items())
    )
    table(
        "--range inner", ["file", "default s", "inner s", "ratio", "inner MB"], map(cost, bench.large_files())
    )
    if bench.plot:
        _chart({name: row[:2] for name, row in rows.items()}, bench.plot.with_name("ranges.png"))


def _chart(shares: dict[str, tuple[float, float]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.subplots()
    for k, (label, colour) in enumerate([("default", "#9aa5b1"), ("--range inner", "#1f6fb2")]):
        places = [row + 0.4 * k - 0.2 for row in range(len(shares))]
        bars = axes.barh(places, [pair[k] for pair in shares.values()], 0.38, color=colour, label=label)
        axes.bar_label(bars, fmt="%.0f%%", padding=2, fontsize=8)
    axes.set_yticks(range(len(shares)), list(shares))
    axes.set(xlim=(0, 106), xlabel="expected welfare, as a percentage of the LP bound")
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, dpi=110)
