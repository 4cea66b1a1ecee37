"""The assertion for a lottery: `certify`, with a failure that explains itself."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from refimpl.errors import printable, quote
from refimpl.formats.lotteries.lottery import LotteryLike
from refimpl.judging.claim import claim_of, terms_of
from refimpl.judging.judge import certify
from refimpl.judging.verdict import Verdict
from refimpl.model.instance import Instance, welfare
from refimpl.model.numbers import Number, to_short

_SMALL = 12  # variables, and rows, of an instance that a message spells out


def assert_lottery(
    instance: Any,
    lottery: LotteryLike,
    *,
    alpha: Number | None = None,
    epsilon: Number | None = None,
    point: Any = None,
    tolerance: Number = 0,
    implicit_empty: bool = False,
) -> Verdict:
    """Assert that `lottery` is over feasible outcomes, with the mean x / (alpha (1 + epsilon)).

    x is `point` if that is given, and otherwise any optimum of the LP. The arguments are those of
    `refimpl.certify`. Raises AssertionError with a witness, or InputError for an unusable argument.
    """
    __tracebackhide__ = True
    terms = terms_of(alpha, epsilon, tolerance)
    instance, stated = claim_of(instance, point, terms)
    verdict = certify(
        instance,
        lottery,
        alpha=alpha,
        epsilon=epsilon,
        tolerance=tolerance,
        implicit_empty=implicit_empty,
        point=stated,
    )
    if verdict:
        return verdict
    needed = verdict.needed_tolerance
    lines = [
        f"the lottery is refuted: {verdict.witness}".replace("--implicit-empty", "implicit_empty=True"),
        "claimed: " + ", ".join(f"{name} {to_short(number)}" for name, number in terms._asdict().items()),
        "no tolerance excuses it" if needed is None else f"the largest error is {to_short(needed, 3)}",
        *(
            sketch(instance, "values", welfare(instance))
            if stated is None
            else sketch(instance, "point", stated)
        ),
    ]
    raise AssertionError("\n  ".join(map(printable, lines)))


def sketch(instance: Instance, label: str, vector: Mapping[str, Fraction]) -> list[str]:
    """Return lines that spell out `vector` and the rows of a small instance, and none for a large one."""
    if max(len(instance.variables), len(instance.constraints)) > _SMALL:
        return []
    return [
        f"{label}: {listing(vector)}",
        *(
            f"constraint {quote(row.name)}: {listing(row.weights)} <= {to_short(row.capacity)}"
            + f" and >= {to_short(row.minimum)}" * bool(row.minimum)
            for row in instance.constraints
        ),
    ]


def listing(vector: Mapping[str, Fraction]) -> str:
    """Return the first non-zero entries of `vector`, written like a dict."""
    entries = [f"{quote(name)}: {to_short(number)}" for name, number in vector.items() if number]
    more = [f"and {len(entries) - _SMALL:,} more"] * (len(entries) > _SMALL)
    return "{" + ", ".join(entries[:_SMALL] + more) + "}"
