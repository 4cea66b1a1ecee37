"""Plain data and NumPy arrays, as entries by name. Builders and given points read them alike.

A *vector* is a list, a one-dimensional array or a mapping from names; a *matrix* is a vector of vectors.
Position k is named "k", counting from 0. A mapping may leave out its zeros, and a list may not.
A float means the shortest decimal that prints as it, so 0.1 is 1/10. True and False are 1 and 0.
"""

import unicodedata
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias

from refimpl.errors import InputError, quote
from refimpl.model.numbers import Number, exact

Vector: TypeAlias = Iterable[Number] | Mapping[Any, Number]
Matrix: TypeAlias = Iterable[Vector] | Mapping[Any, Vector]


def entries_of(data: Any, what: str) -> dict[str, object]:
    """Return the entries of a vector by name."""
    if hasattr(data, "columns") or hasattr(data, "toarray"):
        remedy = '.to_dict("index")' if hasattr(data, "columns") else ".toarray()"
        raise InputError(f"{what} is a {type(data).__name__}: pass its {remedy}")
    if not is_vector(data) or isinstance(data, Set):
        raise InputError(f"{what} must be a list, an array or a mapping, not {type(data).__name__}")
    if not hasattr(data, "items"):
        whole = _kind(data) in ("b", "i", "u")  # floats stay as they are: a float32 prints as a float32
        return {str(k): entry for k, entry in enumerate(data.tolist() if whole else data)}
    entries: dict[str, object] = {}
    for key, entry in data.items():
        name = name_of(key, what)
        if name in entries:
            raise InputError(f"{what} has the name {quote(name)} twice")
        entries[name] = entry
    return entries


def is_vector(data: object) -> bool:
    if isinstance(data, list | tuple):  # the usual case, and far quicker than asking Iterable
        return True
    return isinstance(data, Iterable) and not isinstance(data, str | bytes) and getattr(data, "ndim", 1) > 0


def _kind(data: object) -> str:
    """Return NumPy's letter for the type of an array or scalar, or "" for anything else."""
    return getattr(getattr(data, "dtype", None), "kind", "")


def number_of(entry: Any, what: str) -> Fraction:
    if getattr(entry, "ndim", None) == 0:
        entry = entry.item() if _kind(entry) == "b" else entry[()]
    return exact(int(entry) if isinstance(entry, bool) else entry, what)


def name_of(key: object, what: str) -> str:
    if isinstance(key, bool) or not isinstance(key, str | Integral) or key == "":
        raise InputError(f"a name in {what} must be non-empty text or an integer, not {quote(key)}")
    return str(key)


def folded(name: str) -> str:
    """Return `name` without the differences of letter case, spacing and typography."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("’", "'").split())


def at(what: str, name: str) -> str:
    return f"{what}[{name if name.isdigit() else quote(name)}]"
