"""What every report opens with: the figures that a citizen or a bidder should know, and the failures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from refimpl.auditing.figures.setting import BUDGET, LIST, PANEL, setting_of
from refimpl.auditing.findings import Finding, Findings
from refimpl.auditing.reports.tables import amount
from refimpl.errors import quote_some
from refimpl.model.wording import counted, percent


class Headline(NamedTuple):
    """`figure` and `meaning` make a sentence. It is `unwelcome` if it tells of a loss that could be 0."""

    figure: str
    meaning: str
    detail: str = ""
    unwelcome: bool = False


class Verdicts(NamedTuple):
    """The findings by name: the `tests` that could fail, failures first; the `facts`; and the `others`."""

    tests: dict[str, Finding]
    facts: dict[str, Finding]
    others: dict[str, Finding]


def headlines(audit: Findings) -> Iterator[Headline]:
    certificate, setting = audit.certificate, setting_of(audit.certificate)
    of_what = "" if setting in (PANEL, LIST) else " of anything"
    if bound := certificate.bound:
        expected = certificate.expected_welfare
        yield Headline(
            percent(expected / bound),
            "of the best possible value is expected, or more",
            f"{amount(expected)} on average, under a ceiling of {amount(bound)}",
        )
    if certificate.relaxation is None and audit.people:
        least = percent(min(audit.people.values()))
        yield Headline(least, f"is the least chance{of_what} among the {setting.person}s")
    if certificate.instance.is_packing:  # a minimum rules out the empty outcome
        empty = certificate.lottery.get(frozenset(), Fraction())
        verb = "funded" if setting == BUDGET else "chosen"
        yield Headline(percent(empty), f"of the time, nothing is {verb}", unwelcome=empty > 0)
    expectations = {name: one.expected_value for name, one in audit.agents.items()}
    if people := expectations if setting.valued else audit.people:
        out = [name for name, expected in people.items() if not expected]
        who = "no project that they chose is ever funded" if setting == BUDGET else quote_some(out, 3)
        have = "has" if len(out) == 1 else "have"
        yield Headline(
            f"{len(out):,}",
            f"of {counted(len(people), setting.person)} {have} no chance{of_what}",
            who if out else "",
            unwelcome=bool(out),
        )


def verdicts(audit: Findings) -> Verdicts:
    failures_first = sorted(audit.properties.items(), key=lambda item: item[1].verdict != "fails")
    parts = Verdicts({}, {}, {})
    for name, finding in failures_first:
        part = parts.others if finding.verdict == "does not apply" else parts.tests
        (parts.facts if finding.fact else part)[name] = finding
    return parts


def tally(tests: dict[str, Finding]) -> str:
    """Count only what could have failed."""
    if not tests:
        return "No test that could fail applies, so none was passed."
    count = Counter(finding.verdict for finding in tests.values())
    failed, passed = count["fails"] or "none", count["holds"] or "none"
    return f"Of {counted(len(tests), 'test')} that could fail, {failed} failed and {passed} passed."
