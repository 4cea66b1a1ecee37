"""The result of a whole run, in words and as JSON."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from refimpl.errors import printable, quote
from refimpl.judging.conformance.campaign import Minimum, Record, is_telling
from refimpl.judging.conformance.evidence import describe
from refimpl.judging.conformance.judgement import Result
from refimpl.model.numbers import to_short


@dataclass(frozen=True)
class Report:
    """`minimum` is the first failure after shrinking, and `replay` runs the copy in the folder `saved`."""

    records: Sequence[Record]
    replayed: bool = False
    minimum: Minimum | None = None
    saved: str | None = None
    replay: str | None = None

    @cached_property
    def passes(self) -> list[Result]:
        return [record.result for record in self.records if record.result.kind == "passed"]

    @cached_property
    def skips(self) -> list[Result]:
        return [record.result for record in self.records if record.result.kind == "skipped"]

    @cached_property
    def failures(self) -> list[Record]:
        return [record for record in self.records if record.result.failed]

    @cached_property
    def doubt(self) -> str | None:
        """Why a run without a failure is still no pass."""
        if self.failures:
            return None
        if self.replayed:
            return "the program skipped a saved case" if self.skips else None
        if not self.passes:
            return "the program skipped every case"
        if not any(is_telling(result.problem) for result in self.passes):
            return "the program answered only cases with nothing to decide"
        return None

    @property
    def status(self) -> str:
        return "refuted" if self.failures else "inconclusive" if self.doubt else "passed"

    @property
    def largest_error(self) -> Fraction | None:
        return max((result.error for result in self.passes), default=None)

    @property
    def largest_alpha(self) -> Fraction | None:
        return max((result.alpha for result in self.passes), default=None)


def text_of(report: Report) -> str:
    lines = []
    for name, result, _ in report.failures:
        lines.append(f"failed: {printable(name)}: {result.message}")
        if report.replayed:
            lines += [f"  {line}" for line in describe(result)]
    if shrunk := shrunk_text(report):
        lines.append(shrunk)
    reasons = Counter(result.message for result in report.skips)
    lines += [f"skipped {count:,}: {quote(reason, 200)}" for reason, count in reasons.most_common(5)]
    summary = f"{len(report.passes):,} passed, {len(report.skips):,} skipped, {len(report.failures):,} failed"
    if report.status == "passed" and report.largest_alpha:
        error = f"largest error {to_short(report.largest_error, 3)}" if report.largest_error else "all exact"
        summary += f"; {error}; largest alpha {to_short(report.largest_alpha)}"
    lines.append(f"{report.status}: {summary}{f'; {report.doubt}' if report.doubt else ''}")
    return "\n".join(lines)


def shrunk_text(report: Report) -> str:
    if report.minimum is None:
        return ""
    result, attempts, complete, repeats = report.minimum
    n, m = len(result.problem.vector), len(result.problem.rows)
    lines = [
        f"shrunk to {n} variable{'s' * (n != 1)} and {m} row{'s' * (m != 1)} in {attempts:,} "
        f"attempt{'s' * (attempts != 1)}{'' if complete else ', where --shrink ran out'}:",
        *(f"  {line}" for line in describe(result)),
        f"  failure     {result.message}",
    ]
    if not repeats:
        lines.append("a second run on it did not fail, so the program does not always answer the same")
    if report.saved:
        lines += [
            f"saved in {printable(report.saved)}; replay it from this folder with:",
            f"  {report.replay}",
        ]
    return "\n".join(lines)


def document_of(report: Report) -> dict[str, Any]:
    shrunk = report.minimum and {
        "variables": len(report.minimum.result.problem.vector),
        "rows": len(report.minimum.result.problem.rows),
        "message": report.minimum.result.message,
        "complete": report.minimum.complete,
        "repeats": report.minimum.repeats,
        "saved": report.saved,
        "replay": report.replay,
    }
    return {
        "status": report.status,
        "passed": len(report.passes),
        "skipped": len(report.skips),
        "failed": len(report.failures),
        "largest_error": report.largest_error,
        "largest_alpha": report.largest_alpha,
        "cases": [
            {"name": name, "status": "failed" if result.failed else result.kind, "message": result.message}
            for name, result, _ in report.records
        ],
        "shrunk": shrunk,
    }
