"""The shapes of JSON data. An error gathers the keys that lead to it as it leaves `at` and `each`."""

from collections.abc import Callable, Container
from contextlib import suppress
from typing import Any, TypeVar

from .errors import CheckError, Malformed, most_repeated, quote
from .exact import Ratio, Vector, show, vector

_T = TypeVar("_T")
Names = Container[str]


def at(fields: dict[str, Any], key: str, parse: Callable[..., _T], *arguments: object) -> _T:
    try:
        return parse(fields[key], *arguments)
    except CheckError as error:
        raise error.within(quote(key)) from None


def each(entries: list[Any], noun: str, parse: Callable[..., _T], *arguments: object) -> list[_T]:
    parsed: list[_T] = []
    try:
        for entry in entries:
            parsed.append(parse(entry, *arguments))
    except CheckError as error:
        raise error.within(f"{noun} {len(parsed) + 1}") from None
    return parsed


def header(raw: object, expected: str) -> dict[str, Any]:
    top = object_of(raw)
    if top.get("format") != expected:
        found = quote(top["format"]) if "format" in top else "missing"
        raise Malformed(f'"format" must be "{expected}", but is {found}')
    version = top.get("version")
    if type(version) is not int or version not in (1, 2):
        found = show(version) if type(version) is int else quote(version) if "version" in top else "missing"
        raise Malformed(f'"version" must be 1 or 2, the only ones that this checker knows, but is {found}')
    return top


def fields_of(raw: object, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> dict[str, Any]:
    fields = object_of(raw)
    for key in required:
        if key not in fields:
            raise Malformed(f'the field "{key}" is missing')
    if len(fields) > len(required):
        keyed(fields, dict.fromkeys(required + optional), "a field of this format")
    return fields


def vector_of(raw: object, known: Names, noun: str, number: Callable[[object], Ratio]) -> Vector:
    return vector(ratios_of(raw, known, noun, number))


def ratios_of(raw: object, known: Names, noun: str, number: Callable[[object], Ratio]) -> dict[str, Ratio]:
    entries = keyed(raw, known, noun)
    try:
        return dict(zip(entries, map(number, entries.values()), strict=True))
    except CheckError:  # again, to learn the key
        return {name: at(entries, name, number) for name in entries}


def keyed(raw: object, known: Names, noun: str) -> dict[str, Any]:
    entries = object_of(raw)
    for name in entries:
        if name not in known:
            raise Malformed(f"{quote(name)} is not {noun}")
    return entries


def subset(raw: object, variables: frozenset[str]) -> frozenset[str]:
    names = list_of(raw)
    with suppress(TypeError):  # a list or an object among the names
        if len(chosen := variables.intersection(names)) == len(names):
            return chosen
    stranger = next(name for name in names_of(names) if name not in variables)
    raise Malformed(f"{quote(stranger)} is not a variable")


def labels_of(raw: object) -> dict[str, str]:
    labels = object_of(raw)
    return {text_of(key): at(labels, key, text_of) for key in labels}


def require_distinct(names: list[str]) -> None:
    if len(set(names)) < len(names):
        raise Malformed(f"the name {quote(most_repeated(names))} appears twice")


def name_of(raw: object) -> str:
    if not isinstance(raw, str) or not raw:
        raise Malformed(f"a name must be text that is not empty, not {quote(raw)}")
    return raw


def text_of(raw: object) -> str:
    if not isinstance(raw, str):
        raise Malformed(f"expected text, not {quote(raw)}")
    return raw


def object_of(raw: object) -> dict[str, Any]:
    if not isinstance(raw, dict):
        raise Malformed(f"expected an object, not {quote(raw)}")
    return raw


def list_of(raw: object) -> list[Any]:
    if not isinstance(raw, list | tuple):
        raise Malformed(f"expected a list, not {quote(raw)}")
    return list(raw)


def names_of(raw: object) -> dict[str, None]:
    names = [name_of(name) for name in list_of(raw)]
    require_distinct(names)
    return dict.fromkeys(names)
