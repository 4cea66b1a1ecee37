"""The verdicts of `refimpl certify`, for people."""

from fractions import Fraction

import click

from refimpl.cli.common import print_table, print_text
from refimpl.errors import quote_some
from refimpl.judging.claim import Terms
from refimpl.judging.verdict import DrawsVerdict, Verdict
from refimpl.model.numbers import MAX_EXPONENT, to_short, to_text

_ERRORS = {
    "mass_error": "Error in total mass",
    "negative_mass": "Negative probability",
    "outside": "Outside the polytope",
}
_GAPS = {"gap": "Gap to the optimum", "local_gap": "Local gap"}
_CLAIMS = {  # what an exact lottery's mean is, and the further errors that measure it
    "scaled": ("x*/(alpha(1+epsilon)) for an LP optimum x*", _GAPS),
    "inner": ("an optimum of the inner range{}", _GAPS),
    "point": ("the point{}; optimality is not claimed", {"gap": "Distance to the point"}),
    "any": ("a point of the polytope{}; optimality is not claimed", {}),
}


def _print_headline(verdict: Verdict | DrawsVerdict, passed: str) -> None:
    status = click.style(verdict.status, fg="green" if verdict else "red", bold=True)
    print_text(f"{status}: {verdict.witness or passed}")


def print_verdict(verdict: Verdict, kind: str, terms: Terms, written: str | None) -> None:
    mean, gaps = _CLAIMS[kind]
    exactly = "the mean is " + mean.format("" if terms.scale == 1 else ", over alpha(1+epsilon)")
    _print_headline(
        verdict, exactly if verdict.status == "exact" else f"no error exceeds {to_short(terms.tolerance)}"
    )
    rows = [("Infeasible outcomes", f"{len(verdict.infeasible):,}")]
    for field, label in (_ERRORS | gaps).items():
        error = getattr(verdict, field)
        rows.append((label, to_short(error, 3) + "  (beyond the tolerance)" * (error > terms.tolerance)))
    if verdict.needed_tolerance is None:
        rows.append(("Would pass with", "no tolerance"))
    elif verdict.needed_tolerance:
        rows.append(("Would pass with", f"--tolerance {_rounded_up(verdict.needed_tolerance)}"))
    if verdict.snap_distance:
        moved = to_short(verdict.snap_distance, 3)
        rows.append(("Point", f"could not be reached exactly, and was moved by at most {moved} in an entry"))
    if verdict.repair_distance:
        rows.append(("Repaired", f"at total variation distance {to_short(verdict.repair_distance, 3)}"))
    if verdict.certificate:
        rows.append(("Certificate", written or "not written; add -o FILE"))
    print_table(rows)


def print_draws(verdict: DrawsVerdict) -> None:
    _print_headline(verdict, "every draw is feasible, and no count is too far from its chance")
    biased = f"{len(verdict.biased):,} of {len(verdict.counts):,}"
    rows = [
        ("Draws", f"{verdict.draws:,}"),
        ("Infeasible draws", f"{verdict.infeasible_draws:,}"),
        ("Biased variables", f"{biased}: {quote_some(verdict.biased)}" if verdict.biased else biased),
        ("Level", f"a right sampler is refuted with chance at most {to_short(verdict.level)}"),
    ]
    if verdict.missable_bias is not None:
        rows += [
            (
                "Could have missed",
                f"a bias of up to {to_short(verdict.missable_bias)} in a variable's chance",
            ),
            ("Certificate", "none: draws prove nothing, and only single variables' chances were tested"),
        ]
    print_table(rows)


def _rounded_up(tolerance: Fraction) -> str:
    """Return a short tolerance that is no smaller, and that --tolerance accepts."""
    unit = Fraction(1, 100)
    while tolerance < 10 * unit and unit.denominator < 10**MAX_EXPONENT:
        unit /= 10
    rounded = -(-tolerance // unit) * unit
    return to_short(rounded) if rounded < 1 else to_text(tolerance)
