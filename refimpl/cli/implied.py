"""A file of chances as `--instance`: it stands for the instance that it implies, and for the point itself.

Where a sum may be its floor or its ceiling, the certificate may insist on the nearer one. That only narrows
what is feasible, so each of its outcomes keeps the file's own bounds too.
"""

import os
import warnings
from collections.abc import Mapping
from fractions import Fraction

from refimpl.errors import Notice, RefutedError, quote
from refimpl.formats.native.verified import read_certificate
from refimpl.model.instance import Constraint, Instance
from refimpl.model.numbers import to_short
from refimpl.model.point import DEFAULT_SNAP, GivenPoint

_ROUNDING = Fraction(1, 100)  # a sum that is further from a whole number belongs to another point


def implied_for(point: GivenPoint, path: str) -> Instance:
    """Return the instance to compare with the certificate at `path`, whose mean must be near `point`."""
    implied = point.implied_instance()
    if not os.path.isfile(path):  # a pipe can be read only once, by the command's own check
        if os.path.exists(path):
            warnings.warn(
                Notice("only the sums of the chances are compared with a piped certificate"), stacklevel=2
            )
        return implied
    certificate = read_certificate(path)
    instance = _rounded(implied, point, certificate.instance)
    if set(certificate.instance.variables) == set(point):  # or else the checker names the stranger
        _require_near(certificate.lottery.mean(), point, DEFAULT_SNAP if instance is implied else _ROUNDING)
    return instance


def _require_near(mean: Mapping[str, Fraction], point: GivenPoint, allowed: Fraction) -> None:
    gap, name = max((abs(mean.get(name, 0) - chance), name) for name, chance in point.items())
    if gap > allowed:
        raise RefutedError(
            f"the certificate is about other chances: it gives {quote(name)} {to_short(mean.get(name, 0))}, "
            f"which is {to_short(gap, 2)} from the file's. At most {to_short(allowed)} counts as rounding"
        )
    if gap > DEFAULT_SNAP:
        warnings.warn(
            Notice(f"the certificate's chances are up to {to_short(gap, 2)} from the file's"), stacklevel=3
        )


def _rounded(implied: Instance, point: GivenPoint, theirs: Instance) -> Instance:
    """Return `implied` with the sums fixed that `theirs` fixes at their nearest whole numbers."""
    misses = {row.name: point.miss(row) for row in implied.constraints if row.minimum < row.capacity}
    claimed = {row.name: row.capacity for row in theirs.constraints if row.minimum == row.capacity}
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
