"""The progress bar of `solve` on a terminal. Its floats decide nothing but its length."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import log

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from refimpl.decomposition.public import Step
from refimpl.model.numbers import to_short


@contextmanager
def progress_bar(epsilon: Fraction) -> Iterator[Callable[[Step], None]]:
    """Show a bar that pulses during the LP, and then fills as the distance to the target shrinks."""
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("solving LPs exactly", total=None)
        first: list[Fraction] = []

        def show(step: Step) -> None:
            if not first:
                first.append(step.l1_distance)
            done = _share_done(first[0], step.l1_distance, epsilon)
            text = f"step {step.iteration:,}, {to_short(step.l1_distance, 3)} from the target"
            progress.update(task, description=text, total=1, completed=min(done, 0.99))

        yield show


def _share_done(first: Fraction, now: Fraction, goal: Fraction) -> float:
    if now <= goal:
        return 1
    if now >= first:
        return 0
    if goal == 0:
        return float(1 - now / first)
    return _log(first / now) / (_log(first / goal) or 1)


def _log(ratio: Fraction) -> float:
    return log(ratio.numerator) - log(ratio.denominator)
