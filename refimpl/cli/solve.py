"""`refimpl solve`: from an instance file to a certificate."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any, TextIO

import click

from refimpl.cli.common import json_option, load_instance, notify, reading_options, require_distinct
from refimpl.errors import LimitError, quote_some

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from refimpl.decomposition.public import Step


@click.command("solve", short_help="Turn an instance into an exact lottery, with its certificate.")
@click.argument("path", metavar="INSTANCE")
@click.option("-o", "--output", metavar="CERT", help="Write the certificate to this file.")
@click.option(
    "--range",
    type=click.Choice(["scaled", "inner"], case_sensitive=False),
    default="scaled",
    help="Optimise over X/α, as the paper does (the default), or over a larger range that sells far more.",
)
@click.option("--alpha", metavar="A", help="Fix α beforehand, so that no bid can move it.")
@click.option(
    "--epsilon", metavar="E", help="The loss ε, such as 1/100 (the default) or 1e-6. Lossless has 0."
)
@click.option(
    "--method",
    type=click.Choice(["clipped", "rounded", "literal", "lossless"], case_sensitive=False),
    help="How to decompose: clipped by default, lossless for the inner range. literal is the paper itself.",
)
@click.option("--payments", is_flag=True, help="Add every agent's VCG payment, with its proof.")
@click.option("--tighten", is_flag=True, help="Prove a smaller α for this very polytope.")
@click.option(
    "--jobs", type=click.IntRange(0), default=1, metavar="N", help="Processes for payments; 0 for all cores."
)
@click.option(
    "--tie-seed", default="0", metavar="S", help="Text that decides among several optima (default 0)."
)
@click.option(
    "--no-hint", is_flag=True, help="Solve the LP with no suggestion from floats: same result, slower."
)
@click.option("--trace", metavar="FILE", help="Write an exact record of each step, as JSON Lines.")
@reading_options
@json_option
def command(
    path: str,
    output: str | None,
    range: str,
    alpha: str | None,
    epsilon: str | None,
    method: str | None,
    payments: bool,
    tighten: bool,
    jobs: int,
    tie_seed: str,
    no_hint: bool,
    trace: str | None,
    as_json: bool,
    **reading: Any,
) -> None:
    """Find a lottery over feasible outcomes whose mean is exactly x*/(α(1+ε)), for the LP optimum x*."""
    from refimpl.cli.summary import print_summary
    from refimpl.formats.native.certificate import certificate_text
    from refimpl.formats.text.output import atomic_writer
    from refimpl.mechanism.solve import UNNAMED, method_for, solve
    from refimpl.model.instance import require_packing
    from refimpl.model.wording import payment_caveats

    method = method or UNNAMED
    _, eps = method_for(range, method, epsilon, tighten, alpha)
    require_distinct([path], [output, trace])
    instance = require_packing(load_instance(path, **reading), path)
    oversized = instance.oversized
    if oversized:
        notify(f"too large to be chosen even alone, and so fixed at 0: {quote_some(oversized)}")

    with atomic_writer(output) if output else nullcontext() as certificate_file, ExitStack() as stack:
        listeners = [_tracer(stack.enter_context(atomic_writer(trace)))] if trace else []
        if sys.stderr.isatty():
            from refimpl.cli.progress import progress_bar

            listeners.append(stack.enter_context(progress_bar(eps)))
        try:
            certificate = solve(
                instance,
                eps,
                method=method,
                tie_seed=tie_seed,
                hint=not no_hint,
                payments=payments,
                tighten=tighten,
                range=range,
                alpha=alpha,
                executor=stack.enter_context(_processes(jobs)) if payments and jobs != 1 else None,
                on_step=(lambda step: [listen(step) for listen in listeners]) if listeners else None,
            )
        except LimitError:
            stack.close()  # keeps the trace, which shows how the limit was reached
            raise
        if certificate_file:
            certificate_file.write(certificate_text(certificate))
    if tighten and certificate.alpha_proof is None:
        notify("--tighten proved no smaller alpha for this polytope")
    for caveat in payment_caveats(certificate) if payments else ():
        notify(caveat)
    print_summary(certificate, oversized, output, as_json)


def _tracer(stream: TextIO) -> Callable[[Step], None]:
    import json

    from refimpl.model.numbers import to_text

    def write(step: Step) -> None:
        record = vars(step) | {"chosen": sorted(step.chosen)}
        stream.write(json.dumps(record, ensure_ascii=False, default=to_text) + "\n")

    return write


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    """A pool that leaves Ctrl-C to this process, and does not outlive it."""
    import multiprocessing
    import os
    import signal
    from concurrent.futures import ProcessPoolExecutor

    cores = os.cpu_count() or 1
    pool = ProcessPoolExecutor(
        min(jobs or cores, cores),
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
