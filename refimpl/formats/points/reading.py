"""From a path to a given point: JSON, a .npy array, or a sheet."""

import os
import re
from typing import Any

from refimpl.errors import InputError
from refimpl.formats.points import sheet
from refimpl.formats.text import jsontext
from refimpl.formats.text.decoding import read_source
from refimpl.formats.text.source import Source
from refimpl.model.point import GivenPoint, PointError, point_of

_KEYS = ("point", "matrix")


def read_point(path: str | os.PathLike[str], *, encoding: str | None = None) -> GivenPoint:
    """Return the chances in the file at `path` by name, zeros too. The content decides the format.

    `encoding` names the code page of a file that is not Unicode. Whatever was interpreted by a rule or
    left out is reported as a `Notice` warning.
    """
    source = read_source(path, encoding=encoding)
    point = read(source)
    source.announce()
    return point


def sniff(source: Source) -> bool:
    """Return whether `source`, which is no instance, was meant as a point."""
    if not _is_json(source):
        return sheet.sniff(source)
    if re.match(r'\s*\[[\s\["]*[-0-9]', source.text):
        return True
    return '"format"' not in source.text and any(f'"{key}"' in source.text for key in _KEYS)


def read(source: Source) -> GivenPoint:
    with source.at():
        if not source.text.strip():
            raise source.error("the file is empty")
        return _read_json(source) if _is_json(source) else sheet.read(source)


def _is_json(source: Source) -> bool:
    return source.cells is None and re.match(r"\s*[\[{]", source.text) is not None


def _read_json(source: Source) -> GivenPoint:
    """The point is the whole document, unless that is an object with one of the `_KEYS`."""
    data: Any = jsontext.load(source)
    top = [key for key in _KEYS if isinstance(data, dict) and isinstance(data.get(key), dict | list)][:1]
    if not top and isinstance(data, dict) and {"format", "lottery", "draws", "constraints"} & data.keys():
        raise InputError('this file holds no point, which is written {"point": {"a": "1/2"}}')
    try:
        return point_of(data[top[0]] if top else data)
    except PointError as error:
        place: list[str | int] = []
        for key in (*top, *error.place):
            place.append(int(key) if isinstance(data, list) else key)
            data = data[place[-1]]
        raise source.error(error.cause, jsontext.line_of(source, place)) from None
