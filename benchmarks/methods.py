"""The four methods side by side, and their convergence against Theorem 1's bound."""

import time
from collections.abc import Iterator
from pathlib import Path

import refimpl
from benchmarks.measure import Bench, table
from refimpl.decomposition.numbered import NumberedStep
from refimpl.decomposition.pipeline import decompose, epsilon_for
from refimpl.mechanism.relaxation import Relaxed, relax
from refimpl.mechanism.solve import numbered_verifier
from refimpl.model.polytope import polytope_of
from refimpl.verifiers.choice import best_verifier

_METHODS = ("literal", "rounded", "clipped", "lossless")
_FILES = (
    "cats/gomea_L7-25-30.txt",
    "cats/mtech_L3_400_50_1.txt",
    "cats/gomea_regions-npv.txt",
    "cats/gomea_L3.txt",
)
_PLOTTED = _FILES[1]
_CAP = 20  # seconds

_Curve = list[tuple[int, float]]


def report(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for name in _FILES:
            instance = refimpl.read_instance(bench.corpus / name)
            relaxed = relax(instance, polytope_of(instance))
            curves = {}
            for method in _METHODS:
                cells, curves[method] = _run(relaxed, method)
                yield [name if method == _METHODS[0] else "", method, *cells]
            if bench.plot and name == _PLOTTED:
                _plot(curves, relaxed, bench.plot)

    table("The four methods", ["file", "method", "steps", "outcomes", "bits", "s"], rows())


def _run(relaxed: Relaxed, method: str) -> tuple[list[object], _Curve]:
    """Return steps, outcomes, bits of the common denominator and seconds; and |μ| at some steps."""
    verifier = numbered_verifier(best_verifier(relaxed.space.polytope), relaxed.space)
    curve: _Curve = []
    latest: list[NumberedStep] = []
    start = time.perf_counter()

    def observe(progress: NumberedStep) -> None:
        latest[:] = [progress]
        if not curve or progress.iteration > 1.01 * curve[-1][0]:
            mu, denominator = progress.residual
            curve.append((progress.iteration, (sum(m * m for m in mu.values()) / denominator**2) ** 0.5))
        if time.perf_counter() - start > _CAP:
            raise TimeoutError

    try:
        result = decompose(relaxed.optimum(), verifier, epsilon_for(method, None), method, observe)
    except (refimpl.LimitError, TimeoutError) as error:
        reason = "time cap" if isinstance(error, TimeoutError) else "bit limit"
        cells = [latest[0].iteration, f"stopped: {reason}", latest[0].total.bit_length()]
    else:
        cells = [result.iterations, len(result.lottery.weights), result.lottery.total.bit_length()]
    return [*cells, time.perf_counter() - start], curve


def _plot(curves: dict[str, _Curve], relaxed: Relaxed, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.2, 4.2), layout="constrained")
    axes = figure.subplots()
    n, last = relaxed.space.polytope.size, max(curve[-1][0] for curve in curves.values())
    calls = [last ** (k / 100) for k in range(101)]
    axes.loglog(calls, [(n / (i + 1)) ** 0.5 for i in calls], "k--", label="Theorem 1: √(n/(i+1))")
    for method, curve in curves.items():
        steps, lengths = zip(*[(i, length) for i, length in curve if length], strict=True)
        axes.loglog(steps, lengths, label=method, linewidth=5 if method == "literal" else 1.6)
    axes.set(
        xlabel="calls to the verifier, i", ylabel="length of the residual, |μ|", title=Path(_PLOTTED).name
    )
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)
