"""The summary of a solved instance: short decimals for people, or exact numbers as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from refimpl.cli.common import print_json, print_table
from refimpl.errors import quote_some
from refimpl.model.certificate import Certificate
from refimpl.model.numbers import parse, to_short, total
from refimpl.model.wording import counted, percent

_SHOWN = 3
_MUCH_HELD_BACK = Fraction(3, 4)  # of the LP value, or less


def print_summary(
    certificate: Certificate, oversized: Sequence[str], path: str | None, as_json: bool
) -> None:
    instance, lottery, run = certificate.instance, certificate.lottery, certificate.run
    empty = lottery.get(frozenset(), Fraction())
    likeliest = list(islice(((sorted(y), p) for y, p in lottery.items() if y), _SHOWN))
    bound, inner = certificate.bound or Fraction(), certificate.range
    share = (
        certificate.expected_welfare / bound if bound else 1 / (certificate.alpha * (1 + certificate.epsilon))
    )
    revenue = None
    if certificate.payments is not None:
        revenue = total(payment.expected for payment in certificate.payments.values())
    if as_json:
        print_json(
            {
                "status": "solved",
                "variables": len(instance.variables),
                "constraints": len(instance.constraints),
                "agents": len(instance.agents),
                "oversized": list(oversized),
                "value": certificate.expected_welfare * certificate.alpha * (1 + certificate.epsilon),
                "bound": bound,
                "share": share,
                "range": "inner" if inner else "scaled",
                "alpha": certificate.alpha,
                "epsilon": certificate.epsilon,
                "expected_welfare": certificate.expected_welfare,
                "expected_revenue": revenue,
                "outcomes": len(lottery),
                "empty_probability": empty,
                "likeliest": [{"probability": p, "chosen": chosen} for chosen, p in likeliest],
                **run,
                "certificate": path,
            }
        )
        return

    sizes = [
        counted(len(instance.variables), "variable")
        + (f" ({len(oversized):,} oversized)" if oversized else ""),
        counted(len(instance.constraints), "constraint"),
        counted(len(instance.agents), "agent"),
    ]
    heading = "Likeliest others" if empty else "Likeliest"
    rows = [
        ("Instance", ", ".join(sizes)),
        ("LP value", to_short(bound, 9)),
        *([("Range", f"inner; the optimum lies in its part {run['part']}")] if inner else []),
        ("Alpha", f"{to_short(certificate.alpha)} (verifier: {run['verifier']})"),
        ("Epsilon", to_short(certificate.epsilon)),
        ("Expected welfare", f"{to_short(certificate.expected_welfare)} ({percent(share)} of the LP value)"),
        *([("Expected revenue", to_short(revenue))] if revenue is not None else []),
        ("Lottery", f"{counted(len(lottery), 'outcome')}; the empty one has chance {percent(empty)}"),
        *(
            ("" if place else heading, f"{percent(p):>6}  {quote_some(chosen)}")
            for place, (chosen, p) in enumerate(likeliest)
        ),
        ("Steps", f"{_steps(run['iterations'], run['iteration_bound'])} to decompose ({run['method']})"),
        ("", f"{_steps(run['weakenings'], run['weakening_bound'])} to weaken"),
        ("Certificate", path or "not written; add -o FILE"),
    ]
    if not inner and bound and 1 / certificate.alpha < _MUCH_HELD_BACK:
        rows.append(("To sell more", "add --range inner: it is as truthful where the bundles are public"))
    print_table(rows)


def _steps(used: int, bound: str | None) -> str:
    if bound is None:
        return f"{used:,}"
    return f"{used:,} of at most {f'{int(bound):,}' if len(bound) <= 15 else to_short(parse(bound), 3)}"
