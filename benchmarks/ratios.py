"""Ratios against other programs, on every corpus file of 1,000 variables or more."""

import shutil
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import refimpl
from benchmarks import peers
from benchmarks.measure import REFIMPL, Bench, table
from refimpl.decomposition.pipeline import DEFAULT_EPSILON, decompose
from refimpl.mechanism.relaxation import Relaxed, relax
from refimpl.model.polytope import polytope_of
from refimpl.verifiers.choice import best_verifier, numbered_verifier

FLOAT_CAP = 5  # seconds

_COLUMNS = ("LP", "read + LP", "esolver", "glpsol", "decompose", "floats", "solve", "HiGHS", "check")
_RATIOS = (
    ("exact LP / `esolver`", "LP", "esolver", "0.5, 1.5"),
    ("reading and exact LP / `esolver`", "read + LP", "esolver", ""),
    ("exact LP / `glpsol --xcheck`", "LP", "glpsol", ""),
    ("decomposition / floats", "decompose", "floats", "0.1"),
    ("`solve -o` / HiGHS", "solve", "HiGHS", "1.5, 3"),
    ("`check` / `solve -o`", "check", "solve", "0.5"),
)


def report(bench: Bench) -> None:
    for peer, package in (("esolver", "qsopt-ex"), ("glpsol", "glpk-utils")):
        if not shutil.which(peer):
            print(f"`{peer}` is missing (Debian package {package}), so its ratios are left out.\n")
    names = bench.large_files()
    seconds: dict[str, dict[str, float]] = defaultdict(dict)

    def row(name: str) -> list[object]:
        times = seconds[name] = _measure(bench, name)
        cells = {column: times.get(column, "") for column in _COLUMNS}
        return [name, *(f"> {FLOAT_CAP}" if (c, t) == ("floats", FLOAT_CAP) else t for c, t in cells.items())]

    table("Seconds for each file", ["file", *_COLUMNS], map(row, names))

    rows: list[list[object]] = []
    for label, ours, theirs, goal in _RATIOS:
        if ratios := {
            name: times[ours] / times[theirs] for name, times in seconds.items() if theirs in times
        }:
            worst = max(ratios, key=ratios.__getitem__)
            rows.append([label, goal, geometric_mean(ratios.values()), ratios[worst], Path(worst).stem])
    often = bench._replace(repeat=10 * bench.repeat)
    start_up = often.process(REFIMPL, "--help").seconds / often.process(sys.executable, "-c", "").seconds
    rows.append(["`--help` / bare Python", "10", start_up, "", ""])
    table("Ratios", ["ratio", "target", "mean", "worst", "on"], rows)


def _measure(bench: Bench, name: str) -> dict[str, float]:
    path, lp = bench.corpus / name, bench.scratch / "peer.lp"

    def exact_lp(instance: refimpl.Instance) -> Relaxed:
        return relax(instance, polytope_of(instance))

    instance = refimpl.read_instance(path)
    relaxed = exact_lp(instance)
    times = {
        "LP": bench.call(lambda: exact_lp(instance)),
        "read + LP": bench.call(lambda: exact_lp(refimpl.read_instance(path))),
        "solve": bench.process(REFIMPL, "solve", path, "-o", "c.json").seconds,
        "check": bench.process(REFIMPL, "check", "c.json").seconds,
    }
    if not relaxed.variables:  # all values are 0: the peers would have no LP to read
        return times

    peers.write_lp(relaxed.program, lp)
    times["HiGHS"] = bench.process(sys.executable, "-c", peers.HIGHS, lp).seconds
    if shutil.which("esolver"):
        if peers.esolver_value(lp) != relaxed.solution.value:
            raise RuntimeError(f"{name}: esolver finds another optimum")
        times["esolver"] = bench.process("esolver", "-L", lp).seconds
    if shutil.which("glpsol"):
        times["glpsol"] = bench.process("glpsol", "--lp", lp, "--xcheck").seconds

    polytope, x = relaxed.space.polytope, relaxed.optimum()
    rule = best_verifier(polytope)
    times["decompose"] = bench.call(
        lambda: decompose(x, numbered_verifier(rule, relaxed.space), DEFAULT_EPSILON, "clipped")
    )
    if name.startswith("cats/"):
        target = {j: float(amount / rule.alpha) for j, amount in x.fractions().items()}
        times["floats"] = peers.float_paper(polytope, target, "root" in rule.name, FLOAT_CAP, bench.clock)
    return times
