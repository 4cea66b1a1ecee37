"""`refimpl conform`: test a program in any language against the exact oracle."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

import click

from refimpl.cli.common import json_option, notify, print_json, print_text, require_distinct
from refimpl.errors import InputError, printable
from refimpl.judging.conformance import FAMILIES, QUOTA_FAMILIES, TASKS

if TYPE_CHECKING:
    from refimpl.judging.conformance.judgement import Rules
    from refimpl.judging.conformance.report import Report

_EXIT_STATUS = {"passed": 0, "refuted": 1, "inconclusive": 2}
_DAY = 86_400
_TIMEOUT = 10.0
_CHOICE_OF_CASES = ("task", "families", "cases", "seed", "max_variables", "shrink", "save")


@click.command(
    "conform",
    short_help="Test a program in any language, and shrink its failure.",
    context_settings={"allow_interspersed_args": False, "show_default": True},
)
@click.argument("words", metavar="-- COMMAND...", nargs=-1, required=True)
@click.option(
    "--task",
    type=click.Choice(TASKS, case_sensitive=False),
    default="solve",
    help="The whole solver, or only the decomposition of a given point.",
)
@click.option(
    "--family",
    "families",
    type=click.Choice(FAMILIES + QUOTA_FAMILIES, case_sensitive=False),
    multiple=True,
    default=["general"],
    metavar="F",
    help=f"The polytopes that the program handles; may be repeated: {', '.join(FAMILIES)}. "
    f"For programs that realise a given point with no loss: {', '.join(QUOTA_FAMILIES)}.",
)
@click.option("--tolerance", default="0", metavar="T", help="The error to allow, such as 1e-9 for floats.")
@click.option("--max-alpha", metavar="A", help="The largest α to accept.  [default: rows + 1, at least 2]")
@click.option("--implicit-empty", is_flag=True, help="An empty outcome that is not listed takes the rest.")
@click.option("--no-skip", is_flag=True, help="Count a skipped case as a failure.")
@click.option("--cases", type=click.IntRange(0), default=100, metavar="N", help="How many cases to generate.")
@click.option("--seed", default="0", metavar="TEXT", help="Decides the generated cases.")
@click.option(
    "--max-variables",
    type=click.IntRange(1, 200),
    default=8,
    metavar="N",
    help="The size of generated cases.",
)
@click.option("--timeout", type=float, default=_TIMEOUT, metavar="SECONDS", help="The time for one run.")
@click.option("--keep-going", is_flag=True, help="Run the remaining cases after a failure.")
@click.option(
    "--shrink", type=click.IntRange(0), default=500, metavar="N", help="Attempts to shrink a failure."
)
@click.option("--save", default="refimpl-failure", metavar="FOLDER", help="Where to keep the shrunk failure.")
@click.option(
    "--replay", multiple=True, metavar="FOLDER", help="Run only this saved failure; may be repeated."
)
@click.option("--junit", metavar="FILE", help="Also write the results as JUnit XML.")
@json_option
def command(
    words: tuple[str, ...],
    task: str,
    families: tuple[str, ...],
    tolerance: str,
    max_alpha: str | None,
    implicit_empty: bool,
    no_skip: bool,
    cases: int,
    seed: str,
    max_variables: int,
    timeout: float,
    keep_going: bool,
    shrink: int,
    save: str,
    replay: tuple[str, ...],
    junit: str | None,
    as_json: bool,
) -> int:
    """Run COMMAND on a suite of hard cases and on generated ones, and judge each lottery exactly.

    Each run reads one JSON request from standard input, with the arrays "A", "b" and "c" and "epsilon",
    and writes {"alpha": 2, "lottery": [{"probability": 0.25, "chosen": ["x0", "x2"]}, ...]}, or
    {"skip": "reason"}. The first failure is shrunk and saved, with the command that replays it.
    """
    from functools import partial

    from refimpl.formats.text.output import atomic_writer
    from refimpl.judging.claim import terms_of
    from refimpl.judging.conformance import campaign, evidence
    from refimpl.judging.conformance.judgement import Rules
    from refimpl.judging.conformance.junit import junit_text
    from refimpl.judging.conformance.process import run_command
    from refimpl.judging.conformance.report import Report, document_of, shrunk_text, text_of

    if not 0 < timeout <= _DAY:
        raise InputError(f"--timeout must be above 0 and at most {_DAY:,} seconds")
    terms = terms_of(1 if max_alpha is None else max_alpha, 0, tolerance)
    rules = Rules(terms.tolerance, None if max_alpha is None else terms.alpha, implicit_empty, not no_skip)
    scope = campaign.Scope(task, sorted(set(families)), doubles=rules.tolerance > 0)
    program = partial(run_command, words, timeout)
    require_distinct([*words, *map(evidence.request_path, replay)], [junit])
    if replay:
        _refuse_choice_of_cases()
        problems = iter([(path, evidence.load(path)) for path in replay])
    else:
        evidence.require_free(save)
        problems = campaign.problems(scope, seed, cases, max_variables)

    with atomic_writer(junit) if junit else nullcontext() as junit_file:
        with _status_line() as show:
            records = []
            for record in campaign.run(problems, program, rules, keep_going or bool(replay)):
                records.append(record)
                show(f"{len(records):,} cases run, the last {record.name}")
            report = Report(records, replayed=bool(replay))
            if report.failures and not replay:
                name, failure, _ = report.failures[0]
                show("")
                notify(f"{name} failed, and is being shrunk")
                minimum = campaign.minimise(failure, program, rules, scope, shrink)
                report = Report(records, minimum=minimum)
        report = _saved(report, save, _replay_words(save, rules, timeout, words))
        if junit_file:
            properties = {"command": evidence.shell_line(words), "seed": seed, "tolerance": tolerance}
            junit_file.write(junit_text(records, shrunk_text(report), report.doubt, properties))
    if as_json:
        print_json(document_of(report))
    else:
        print_text(text_of(report))
    return _EXIT_STATUS[report.status]


def _refuse_choice_of_cases() -> None:
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in _CHOICE_OF_CASES and source is click.core.ParameterSource.COMMANDLINE:
            raise click.UsageError(
                f"--replay runs saved cases as they are, so {option.opts[0]} has no effect"
            )


def _saved(report: Report, folder: str, replay_words: Sequence[str]) -> Report:
    """Save the shrunk failure, if there is one. A folder that cannot be written does not hide the verdict."""
    from dataclasses import replace

    from refimpl.judging.conformance import evidence

    if report.minimum is None:
        return report
    line = evidence.shell_line(replay_words)
    try:
        evidence.save(folder, report.minimum.result, line)
    except InputError as error:
        notify(f"the failure was not saved: {error}")
        return report
    return replace(report, saved=folder, replay=line)


def _replay_words(folder: str, rules: Rules, timeout: float, words: Sequence[str]) -> list[str]:
    from shutil import which

    from refimpl.judging.conformance.evidence import number_text

    line = ["refimpl"] if which("refimpl") else [sys.executable, "-m", "refimpl"]
    line += ["conform", "--replay", folder]
    if rules.tolerance:
        line += ["--tolerance", number_text(rules.tolerance)]
    if rules.max_alpha:
        line += ["--max-alpha", number_text(rules.max_alpha)]
    line += ["--implicit-empty"] * rules.implicit_empty + ["--no-skip"] * (not rules.may_skip)
    if timeout != _TIMEOUT:
        line += ["--timeout", repr(timeout)]
    return [*line, "--", *words]


@contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    """On a terminal, keep one line up to date, and clear it at the end."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"\r\x1b[K{printable(text)[:70]}", err=True, nl=False)

    try:
        yield show
    finally:
        show("")
