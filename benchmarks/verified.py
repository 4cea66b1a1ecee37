"""The checker that is proved in Coq, against `refimpl check`."""

from pathlib import Path

from benchmarks.measure import REFIMPL, Bench, table

_PROGRAM = Path(__file__).parents[1] / "build" / "verified-check"
_CASES = (
    "cats/mtech_L3_4000_1024_1.txt",
    "cats/mtech_regions_4000_1024_1.txt",
    "cats/gomea_L3.txt --payments",
    "gap/e201600 --payments",
    "knapsack/knapPI_3_10000_1000_1 --payments",
    "pabulib/Hungary_Budapest_2024.pb --payments",
    "cats/gomea_L7.txt --range inner",
    "lp/qoblib_R_1000_005_1.lp --range inner",
    "cats/gomea_regions-npv.txt --range inner --payments",
)


def report(bench: Bench) -> None:
    def row(case: str) -> list[object]:
        name, *flags = case.split()
        bench._replace(repeat=1).process(REFIMPL, "solve", bench.corpus / name, *flags, "-o", "c.json")
        python, verified = bench.process(REFIMPL, "check", "c.json"), bench.process(_PROGRAM, "c.json")
        return [case, python.seconds, verified.seconds, verified.seconds / python.seconds, verified.megabytes]

    if _PROGRAM.exists():
        table("verified-check", ["file and flags", "check s", "verified s", "ratio", "MB"], map(row, _CASES))
    else:
        print("verified-check is not built: run make formal\n")
