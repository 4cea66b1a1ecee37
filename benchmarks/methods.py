"""The four methods side by side, and their convergence against Theorem 1's bound."""

from collections.abc import Callable
from pathlib import Path

import refimpl
from benchmarks.measure import Bench, table
from refimpl.decomposition.numbered import NumberedStep
from refimpl.decomposition.pipeline import decompose, epsilon_for
from refimpl.mechanism.relaxation import Relaxed, relax
from refimpl.model.polytope import polytope_of
from refimpl.verifiers.choice import best_verifier, numbered_verifier

_METHODS = ("literal", "rounded", "clipped", "lossless")
_FILE = "cats/mtech_L3_400_50_1.txt"
_CAP = 20  # seconds

_Curve = list[tuple[int, float]]


def report(bench: Bench) -> None:
    instance = refimpl.read_instance(bench.corpus / _FILE)
    relaxed = relax(instance, polytope_of(instance))
    runs = {method: _run(relaxed, method, bench.clock) for method in _METHODS}
    rows = [[method, *cells] for method, (cells, _) in runs.items()]
    table(f"The four methods, on {_FILE}", ["method", "steps", "outcomes", "bits", "s"], rows)
    if bench.plot:
        _plot({method: curve for method, (_, curve) in runs.items()}, relaxed, bench.plot)


def _run(relaxed: Relaxed, method: str, clock: Callable[[], float]) -> tuple[list[object], _Curve]:
    """Return steps, outcomes, bits of the common denominator and seconds; and |μ| at some steps."""
    verifier = numbered_verifier(best_verifier(relaxed.space.polytope), relaxed.space)
    curve: _Curve = []
    latest: list[NumberedStep] = []
    start = clock()

    def observe(progress: NumberedStep) -> None:
        latest[:] = [progress]
        if not curve or progress.iteration > 1.01 * curve[-1][0]:
            mu, denominator = progress.residual
            curve.append((progress.iteration, (sum(m * m for m in mu.values()) / denominator**2) ** 0.5))
        if clock() - start > _CAP:
            raise TimeoutError

    try:
        result = decompose(relaxed.optimum(), verifier, epsilon_for(method, None), method, observe)
    except (refimpl.LimitError, TimeoutError) as error:
        reason = "time cap" if isinstance(error, TimeoutError) else "bit limit"
        cells = [latest[0].iteration, f"stopped: {reason}", latest[0].total.bit_length()]
    else:
        cells = [result.iterations, len(result.lottery.weights), result.lottery.total.bit_length()]
    return [*cells, clock() - start], curve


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
    axes.set(xlabel="calls to the verifier, i", ylabel="length of the residual, |μ|", title=Path(_FILE).name)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)
