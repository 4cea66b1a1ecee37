"""From a path to an instance: decode the file, recognise its format, and hand it to that reader."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from numbers import Integral
from typing import TYPE_CHECKING, Any, Protocol, cast

from refimpl.errors import InputError, quote
from refimpl.formats.instances import FORMATS
from refimpl.formats.instances.models.model import NotPackingError
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.source import Source
from refimpl.model.instance import Instance

if TYPE_CHECKING:
    from refimpl.formats.instances.counted.layouts import Layout
    from refimpl.model.point import GivenPoint

_MODULES = {
    "json": "native.instance",
    "cats": "instances.cats",
    "csv": "instances.bidsheet.sheet",
    "pabulib": "instances.pabulib.election",
    "lp": "instances.models.lp",
    "mps": "instances.models.mps",
    "knapsack": "instances.counted.knapsack",
    "gap": "instances.counted.gap",
    "mknap": "instances.counted.mknap",
    "mknap2": "instances.counted.mknap2",
    "wdp": "instances.counted.wdp",
    "spp": "instances.counted.spp",
}
_BARE = ("knapsack", "gap", "mknap", "mknap2", "wdp", "spp")  # told apart by counts; they heed --index
_ORDER = ("json", "cats", "csv", "knapsack", "pabulib", "mps", "lp", "mknap2")  # the surest signs first


class _Reader(Protocol):
    LAYOUTS: "Sequence[Layout]"  # of the bare formats only

    def sniff(self, text: str) -> bool: ...
    def read(self, source: Source) -> Instance: ...


def read_instance(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    index: int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    maximize: bool = False,
    optimum: bool | None = True,
) -> Instance:
    """Return the instance in the file at `path`, which may be gzipped or a pipe.

    The content decides the `format` unless one is named. `index` picks one of a file's several instances,
    counting from 1. `encoding` names the code page of a file that is not Unicode. `decimal_mark`,
    "." or ",", settles numbers such as 1.200. Whatever was interpreted by a rule or left out is reported
    as a `Notice` warning.

    An LP or MPS model is read for its `optimum`, so it must be packing; `maximize` supplies a direction
    that it has lost. With `optimum=False` it only says what is feasible: its rows may have minimums, and
    its objective rules nothing out. With None, the first reading is taken if there is one.
    Unless `optimum` is True, a file that holds a point gives the instance that the point implies.

    Raises InputError for a file that cannot be used, and LimitError for one past a documented limit.
    """
    found, source = _open(path, format, index, encoding, decimal_mark, maximize, optimum)
    if optimum and not isinstance(found, Instance):
        raise source.error(
            "this is a point, with chances and no values: `refimpl decompose` makes a lottery for it, "
            "and `refimpl certify` judges one"
        )
    source.announce()
    return found if isinstance(found, Instance) else found.implied_instance()


def read_instance_or_point(path: str | os.PathLike[str], **options: Any) -> "Instance | GivenPoint":
    """Like `read_instance`, but a file that holds a point gives that point."""
    found, source = _open(path, **options)
    source.announce()
    return found


def _open(
    path: str | os.PathLike[str],
    format: str | None = None,
    index: int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    maximize: bool = False,
    optimum: bool | None = True,
) -> tuple["Instance | GivenPoint", Source]:
    if format is not None and (not isinstance(format, str) or format.lower() not in FORMATS):
        raise InputError(f"--format must be one of {', '.join(FORMATS)}, not {quote(format)}")
    if index is not None and (isinstance(index, bool) or not isinstance(index, Integral) or index < 1):
        raise InputError(f"--index must be a whole number from 1, not {quote(index)}")
    source = read_source(path, index=index, encoding=encoding, decimal_mark=decimal_mark)
    source = replace(source, maximize=bool(maximize), optimum=optimum is None or bool(optimum))
    read = partial(_read_as, format.lower()) if format else _read_instance_or_point
    with source.at():
        if not source.text or source.text.isspace():
            raise source.error("the file is empty")
        try:
            found = read(source)
        except NotPackingError:
            if optimum is not None:
                raise
            found = read(replace(source, optimum=False))
    return found, source


def _read_instance_or_point(source: Source) -> "Instance | GivenPoint":
    """Instances come first. A file with the keywords or the whole header of one is never a point."""
    about_text = len(source.notices)
    format = _detect(source.text) if source.cells is None else "csv"
    try:
        return _read_detected(format, source)
    except InputError:
        from refimpl.formats.instances.bidsheet.sheet import has_header
        from refimpl.formats.points import reading as points

        if format not in (None, "json", "csv", *_BARE) or has_header(source) or not points.sniff(source):
            raise
    del source.notices[about_text:]
    return points.read(source)


def _read_detected(format: str | None, source: Source) -> Instance:
    if format is None:
        raise _unknown(source)
    if format in _BARE:
        from refimpl.formats.instances.counted import layouts as bare

        if bare.sniff(source.text):
            return bare.read(source, {name: _reader(name).LAYOUTS for name in _BARE})
    return _read(format, source)


def _read_as(format: str, source: Source) -> Instance:
    try:
        return _read(format, source)
    except InputError as error:
        if (
            source.cells is None
            and not _reader(format).sniff(source.text)
            and (likely := _detect(source.text))
        ):
            kind = "bare numbers" if likely in _BARE else likely
            error.cause += f" (the content looks like {kind}, not {format}: try without --format)"
        raise


def _read(format: str, source: Source) -> Instance:
    if source.cells is not None and format != "csv":
        raise source.error(f"a workbook is read as a bid sheet, not as {format}")
    if format not in _BARE:
        source.choose(1)
    return _reader(format).read(source)


def _detect(text: str) -> str | None:
    return next((format for format in _ORDER if _reader(format).sniff(text)), None)


def _unknown(source: Source) -> InputError:
    from refimpl.formats.text.table import columns_found

    if columns_found(source, {"probability": (), "chosen": ()}) == 2:
        return source.error("this is a lottery, not an instance")
    start = len(source.text) - len(source.text.lstrip())
    first = quote(source.text[start : start + 41].partition("\n")[0], 40)
    return source.error(
        f"no known format starts with {first}. A bid sheet needs a header with bidder, price and items; "
        f"for others, --format ({', '.join(FORMATS)}) will show what is wrong",
        source.line_at(start),
    )


def _reader(format: str) -> _Reader:
    return cast(_Reader, import_module(f"refimpl.formats.{_MODULES[format]}"))
