"""The assertion for a lottery: `certify`, with a failure that explains itself."""

from collections.abc import Mapping
from fractions import Fraction

from refimpl.errors import InputError, printable, quote
from refimpl.formats.lotteries.lottery import LotteryLike
from refimpl.judging.judge import certify, certify_decomposition
from refimpl.judging.verdict import Verdict
from refimpl.model.instance import Instance, welfare
from refimpl.model.numbers import Number, exact, to_short

_SMALL = 12  # variables, and rows, of an instance that a message spells out


def assert_lottery(
    instance: Instance,
    lottery: LotteryLike,
    *,
    alpha: Number,
    epsilon: Number,
    point: Mapping[str, Number] | None = None,
    tolerance: Number = 0,
    implicit_empty: bool = False,
) -> Verdict:
    """Assert that `lottery` is over feasible outcomes, with the mean x / (alpha (1 + epsilon)).

    x is `point` if that is given, and otherwise any optimum of the LP. The other arguments are those of
    `refimpl.certify`. Raises AssertionError with a witness, or InputError for an unusable argument.
    """
    __tracebackhide__ = True
    if point is None:
        verdict = certify(
            instance,
            lottery,
            alpha=alpha,
            epsilon=epsilon,
            tolerance=tolerance,
            implicit_empty=implicit_empty,
        )
    elif isinstance(point, Mapping):
        verdict = certify_decomposition(
            instance,
            lottery,
            point,
            alpha=alpha,
            epsilon=epsilon,
            tolerance=tolerance,
            implicit_empty=implicit_empty,
        )
    else:
        raise InputError(f"the point must map names to numbers, not be {type(point).__name__}")
    if verdict:
        return verdict
    needed = verdict.needed_tolerance
    lines = [
        f"the lottery is refuted: {verdict.witness}".replace("--implicit-empty", "implicit_empty=True"),
        f"claimed: alpha {to_short(exact(alpha))}, epsilon {to_short(exact(epsilon))}, "
        f"tolerance {to_short(exact(tolerance))}",
        "no tolerance excuses it" if needed is None else f"the largest error is {to_short(needed, 3)}",
    ]
    if point is None:
        lines += sketch(instance, "values", welfare(instance))
    else:
        lines += sketch(instance, "point", {name: exact(amount) for name, amount in point.items()})
    raise AssertionError("\n  ".join(map(printable, lines)))


def sketch(instance: Instance, label: str, vector: Mapping[str, Fraction]) -> list[str]:
    """Return lines that spell out `vector` and the rows of a small instance, and none for a large one."""
    if max(len(instance.variables), len(instance.constraints)) > _SMALL:
        return []
    return [
        f"{label}: {listing(vector)}",
        *(
            f"constraint {quote(row.name)}: {listing(row.weights)} <= {to_short(row.capacity)}"
            for row in instance.constraints
        ),
    ]


def listing(vector: Mapping[str, Fraction]) -> str:
    """Return the first non-zero entries of `vector`, written like a dict."""
    entries = [f"{quote(name)}: {to_short(number)}" for name, number in vector.items() if number]
    more = [f"and {len(entries) - _SMALL:,} more"] * (len(entries) > _SMALL)
    return "{" + ", ".join(entries[:_SMALL] + more) + "}"
