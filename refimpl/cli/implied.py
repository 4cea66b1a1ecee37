"""The instance that a file of chances implies, for comparing with a certificate that rounded its sums.

Where a sum may be its floor or its ceiling, the certificate may insist on the nearer one. That only narrows
what is feasible, so each of its outcomes keeps the file's own bounds too.
"""

import os
import warnings
from contextlib import suppress
from fractions import Fraction

from refimpl.errors import Notice, RefimplError, quote
from refimpl.formats.native.verified import read_certificate
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import to_short
from refimpl.model.point import GivenPoint

_ROUNDING = Fraction(1, 100)  # a sum that is further from a whole number belongs to another point


def implied_for(point: GivenPoint, certificate: str) -> Instance:
    implied = point.implied_instance()
    loose = {row.name: row for row in implied.constraints if row.minimum < row.capacity}
    misses = {name: point.miss(row) for name, row in loose.items()}
    claimed = _whole_sums(certificate) if loose else {}
    rounded = {name: miss for name, (whole, miss) in misses.items() if claimed.get(name) == whole}
    if not rounded:
        return implied
    worst = max(rounded, key=rounded.__getitem__)
    text = (
        f"the certificate takes {quote(worst)} as exactly {claimed[worst]}, "
        f"which the file's chances miss by {to_short(rounded[worst], 2)}"
    )
    if rounded[worst] > _ROUNDING:
        text += (
            f". Past {to_short(_ROUNDING)}, that is another instance, even if --snap or --tolerance made it"
        )
        rounded = {}
    warnings.warn(Notice(text), stacklevel=2)
    rows = [
        Constraint(row.name, row.weights, claimed[row.name], claimed[row.name])
        if row.name in rounded
        else row
        for row in implied.constraints
    ]
    return Instance(implied.variables, rows, [])


def _whole_sums(certificate: str) -> dict[str, Fraction]:
    """Return the certificate's equalities. A pipe, and any fault, is left for the command's own check."""
    with suppress(RefimplError):
        if os.path.isfile(certificate):
            rows = read_certificate(certificate).instance.constraints
            return {row.name: row.capacity for row in rows if row.minimum == row.capacity}
    return {}
