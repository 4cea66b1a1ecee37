"""Lotteries for given points: whole commands against their limits, and Birkhoff's loop in floats."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import refimpl
from benchmarks import float_birkhoff
from benchmarks.measure import REFIMPL, Bench, table
from benchmarks.panels import chances, panel_lottery


def dense(size: int) -> np.ndarray:
    """Return a random matrix, scaled until its rows and columns sum to 1 as nearly as floats allow."""
    matrix = np.random.default_rng(size).random((size, size))
    for _ in range(100):
        matrix /= matrix.sum(axis=0)
        matrix /= matrix.sum(axis=1, keepdims=True)
    return matrix


def reviews(papers: int, each: int, mixed: int) -> np.ndarray:
    """Return a random mixture of so many assignments, in which papers and reviewers have `each` partners."""
    generator, matrix = np.random.default_rng(mixed), np.zeros((papers, papers))
    for weight in generator.dirichlet(np.ones(mixed)):
        reviewers, order = generator.permutation(papers), generator.permutation(papers)
        for shift in range(each):
            matrix[order, np.roll(reviewers, shift)] += weight
    return matrix


def sample(pool: int, size: int) -> np.ndarray:
    weights = np.random.default_rng(pool).random(pool)
    return weights * size / float(weights.sum())


def report(bench: Bench) -> None:
    heads = ["task", "outcomes", "seconds", "limit", "MB"]
    table("Given points, whole process with the checker and the file", heads, _commands(bench))
    heads = ["dense matrix", "refimpl.decompose", "floats", "ratio", "refimpl decompose", "floats", "ratio"]
    table(
        "Against the float loop over SciPy's matching: calls, then processes", heads, _against_floats(bench)
    )


def _commands(bench: Bench) -> Iterator[list[object]]:
    certificate = bench.scratch / "certificate.json"

    def row(task: str, limit: int, *arguments: object) -> list[object]:
        seconds, megabytes = bench.process(REFIMPL, *arguments, "-o", certificate)
        return [task, certificate.read_text().count('"chosen"'), seconds, limit, megabytes]

    for task, point, limit in [
        ("dense 100 × 100", dense(100), 10),
        ("300 papers, 3 of 300 reviewers: all 1/100", np.full((300, 300), 0.01), 20),
        ("300 papers, 3 of 300 reviewers: 30 candidates each", reviews(300, 3, 10), 20),
        ("200 of 2,000", sample(2000, 200), 5),
    ]:
        yield row(task, limit, "decompose", _saved(point, bench))

    instance, panels, exact = panel_lottery(1727, 110, 1500)
    floats = list(map(float, exact))
    refimpl.write_instance(instance, bench.scratch / "pool.json")
    lottery = [{"probability": p, "chosen": panel} for p, panel in zip(floats, panels, strict=True)]
    (bench.scratch / "panels.json").write_text(json.dumps({"lottery": lottery}))
    (bench.scratch / "point.json").write_text(json.dumps({"point": chances(panels, floats)}))
    files = "pool.json", "panels.json", "--point", "point.json"
    yield row(
        "repair 1,500 panels of 110 from 1,727", 20, "certify", *files, "--tolerance", "1e-9", "--repair"
    )


def _against_floats(bench: Bench) -> Iterator[list[object]]:
    for size in (50, 100, 150):
        matrix = dense(size)
        path = _saved(matrix, bench)
        calls = [bench.call(partial(f, matrix)) for f in (refimpl.decompose, float_birkhoff.birkhoff)]
        ours = bench.process(REFIMPL, "decompose", path, "-o", "certificate.json").seconds
        theirs = bench.process(sys.executable, float_birkhoff.__file__, path, "lottery.json").seconds
        yield [f"{size} × {size}", *calls, calls[0] / calls[1], ours, theirs, ours / theirs]


def _saved(point: np.ndarray, bench: Bench) -> Path:
    np.savetxt(path := bench.scratch / "point.csv", point, "%s", ",")
    return path
