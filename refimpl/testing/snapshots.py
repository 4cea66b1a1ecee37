"""Snapshots of what a mechanism promises: its expected welfare, each variable's chance, the payments.

Many lotteries have one mean, so the outcomes are checked for feasibility and then forgotten.
"""

import os
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from hashlib import sha256
from json import dumps
from pathlib import Path
from typing import NamedTuple

from refimpl.errors import InputError, RefutedError, printable, quote
from refimpl.formats.lotteries.lottery import LotteryLike, entries_of
from refimpl.formats.native.verified import check
from refimpl.formats.text import jsontext
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.output import atomic_writer
from refimpl.judging import measures
from refimpl.judging.claim import terms_of
from refimpl.judging.region import Region
from refimpl.model.certificate import Certificate
from refimpl.model.instance import Instance, welfare
from refimpl.model.numbers import Number, exact, to_short, to_text
from refimpl.model.vcg import worth

_FORMAT = "refimpl-snapshot"
_VERSION = 1
_UPDATE = "If the change is meant, run pytest with --refimpl-update"
_SHOWN = 10


class _Promise(NamedTuple):
    value: Fraction
    mean: dict[str, Fraction]
    payments: dict[str, Fraction] | None


class Snapshot:
    """The type of the fixture `refimpl_snapshot`. Call it with a result; only the plugin creates one."""

    def __init__(self, module: Path, test: str, update: bool) -> None:
        self._folder = module.parent / "refimpl_snapshots" / module.stem
        self._test = test
        self._update = update
        self._names: list[str | None] = []

    def __call__(
        self,
        result: "Certificate | LotteryLike",
        instance: Instance | None = None,
        *,
        payments: Mapping[str, Number] | None = None,
        tolerance: Number = 0,
        name: str | None = None,
    ) -> None:
        """Assert that `result` has the stored value, mean and payments, or store them when updating.

        `result` is a Certificate, or a lottery in any form that `refimpl.certify` takes together with its
        `instance` and perhaps each agent's expected `payments`. `tolerance` is absolute for chances, and
        a share of the stored value for money. Several snapshots in one test each need a `name`.
        """
        __tracebackhide__ = True
        allowed = terms_of(1, 0, tolerance).tolerance
        if name in self._names:
            raise InputError("each snapshot in one test needs a name of its own: give name=")
        self._names.append(name)
        found = _promise(result, instance, payments, allowed)
        path = self._folder / _file_name(self._test, name)
        complaint = _complaint(path, found, allowed)
        if complaint and not self._update:
            raise AssertionError("\n  ".join(map(printable, complaint)))
        if complaint:
            _write(path, found)


def _file_name(test: str, name: str | None) -> str:
    """Return a name that is safe, and distinct even where a file system ignores letter case."""
    label = test if name is None else f"{test}-{name}"
    if re.fullmatch(r"test[a-z0-9_]*", test) and re.fullmatch(r"[a-z0-9_-]{1,100}", label):
        return f"{label}.json"
    digest = sha256(dumps([test, name]).encode()).hexdigest()[:10]
    return f"{re.sub(r'[^A-Za-z0-9_]+', '-', label)[:100].strip('-')}.{digest}.json"


def _promise(
    result: "Certificate | LotteryLike",
    instance: Instance | None,
    payments: Mapping[str, Number] | None,
    tolerance: Fraction,
) -> _Promise:
    __tracebackhide__ = True
    if isinstance(result, Certificate):
        if instance is not None or payments is not None:
            raise InputError("a certificate carries its own instance and payments")
        try:
            check(result)
        except RefutedError as error:
            raise AssertionError(f"the certificate is refuted: {error}") from None
        paid = None if result.payments is None else {a: p.expected for a, p in result.payments.items()}
        return _Promise(result.expected_welfare, result.lottery.mean(), paid)
    if not isinstance(instance, Instance):
        raise InputError("a lottery needs its Instance: refimpl_snapshot(lottery, instance)")
    region, entries = Region(instance), entries_of(result, instance.variables)
    space, faults = (
        region.space,
        [measures.objection(entry, region) for entry in entries if not region.admits(entry.chosen)],
    )
    errors = measures.negative_mass(entries), measures.mass_error(entries)
    if faults := faults + [error.witness.partition(" (if ")[0] for error in errors if error.size > tolerance]:
        raise AssertionError(f"the lottery is refuted: {faults[0]}")
    mean = {
        space.names[j]: p for j, p in measures.rescaled_mean(entries, space, Fraction(1)).fractions().items()
    }
    stated = None if payments is None else _numbers(payments, "the payments")
    if unknown := set(stated or ()).difference(agent.name for agent in instance.agents):
        raise InputError(f"the payments name {quote(min(unknown, key=str))}, which is not an agent")
    return _Promise(worth(welfare(instance), mean), mean, stated)


def _complaint(path: Path, found: _Promise, tolerance: Fraction) -> list[str]:
    """Return the lines that say how the snapshot at `path` differs from `found`; none if it does not."""
    if not os.path.lexists(path):
        return [f"there is no snapshot {path}", "To store it, run pytest with --refimpl-update"]
    try:
        stored = _read(path)
    except InputError as error:
        return [f"the snapshot cannot be read: {error}", "To replace it, run pytest with --refimpl-update"]
    changes = list(_changes(stored, found, tolerance))
    more = [f"and {len(changes) - _SHOWN:,} more"] * (len(changes) > _SHOWN)
    return changes and [f"the result differs from {path}", *changes[:_SHOWN], *more, _UPDATE]


def _changes(stored: _Promise, found: _Promise, tolerance: Fraction) -> Iterator[str]:
    def change(what: str, old: Fraction, new: Fraction, allowed: Fraction) -> Iterator[str]:
        if abs(new - old) > allowed:
            move = f"{'up' if new > old else 'down'} by {to_short(abs(new - old), 3)}"
            yield f"{what} was {to_short(old)} and is {to_short(new)}: {move}"

    yield from change("the expected welfare", stored.value, found.value, tolerance * stored.value)
    if (stored.payments is None) != (found.payments is None):
        yield f"only the {'result' if stored.payments is None else 'snapshot'} has payments"
    for what, old, new, allowed in (
        ("payment", stored.payments, found.payments, tolerance * stored.value),
        ("chance", stored.mean, found.mean, tolerance),
    ):
        if old is not None and new is not None:
            for key in sorted({*old, *new}):
                before, after = old.get(key, Fraction()), new.get(key, Fraction())
                yield from change(f"the {what} of {quote(key)}", before, after, allowed)


def _read(path: Path) -> _Promise:
    source = read_source(path, offer_encoding=False)
    document = jsontext.load(source)
    if not isinstance(document, dict) or (document.get("format"), document.get("version")) != (
        _FORMAT,
        _VERSION,
    ):
        raise source.error(f'it is not a "{_FORMAT}" of version {_VERSION}')
    with source.at():
        return _Promise(
            exact(document.get("value"), '"value"'),
            _numbers(document.get("mean"), '"mean"'),
            _numbers(document["payments"], '"payments"') if "payments" in document else None,
        )


def _numbers(entries: object, what: str) -> dict[str, Fraction]:
    if not isinstance(entries, Mapping):
        raise InputError(f"{what} must map names to numbers, not be {type(entries).__name__}")
    return {name: exact(number, f"{quote(name)} in {what}") for name, number in entries.items()}


def _write(path: Path, promise: _Promise) -> None:
    """Write one number to a line, in the order of the names, so that a diff shows what moved."""
    document: dict[str, object] = {"format": _FORMAT, "version": _VERSION, "value": to_text(promise.value)}
    for key, numbers in (("mean", promise.mean), ("payments", promise.payments)):
        if numbers is not None:
            document[key] = {name: to_text(numbers[name]) for name in sorted(numbers) if numbers[name]}
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_writer(path) as stream:
        stream.write(dumps(document, indent=1, ensure_ascii=False) + "\n")
