"""Series and DataFrames of pandas, which go by their labels. Other libraries' tables are refused."""

from __future__ import annotations

from numbers import Number
from typing import Any

from refimpl.errors import InputError


def is_labelled(thing: object) -> bool:
    return type(thing) not in (list, tuple) and any(hasattr(thing, a) for a in ("iloc", "columns", "coords"))


def cells_of(table: Any) -> list[tuple[str, object]]:
    """Return the entries of a Series or DataFrame by name. A pair of labels is named "row:column"."""
    if table.ndim == 2:
        names = [f"{row}:{column}" for row in table.index for column in table.columns]
    else:
        names = [":".join(map(str, key)) if isinstance(key, tuple) else str(key) for key in table.index]
    return list(zip(names, table.to_numpy().ravel().tolist(), strict=True))


def rows_of(listed: Any, number: str = "count") -> Any:
    """Return the items that `listed` holds. Anything without labels stays as it is.

    A DataFrame has one in each row: a record if there is a column "chosen", and otherwise an outcome.
    In a Series of numbers, each label is an outcome, and the entry is its `number`.
    """
    if not is_labelled(listed):
        return listed
    if not hasattr(listed, "iloc"):
        raise InputError(f"the labels of this {type(listed).__name__} cannot be read: pass its .to_pandas()")
    if listed.ndim == 2:
        if listed.columns.has_duplicates:
            raise InputError("two columns of the DataFrame have the same label")
        return listed.to_dict("records") if "chosen" in listed else [row for _, row in listed.iterrows()]
    if not all(isinstance(entry, Number) for entry in listed):
        return listed.tolist()
    if listed.index.nlevels > 1 and any(name is not None for name in listed.index.names):
        raise InputError("a Series with named levels lists no outcomes: pass the DataFrame that it counts")
    return [{"chosen": label, number: entry} for label, entry in listed.items()]


def aligned(numbers: Any, outcomes: Any) -> Any:
    """Return `numbers` in the order of `outcomes`, which is by label if both have labels."""
    if not (hasattr(numbers, "iloc") and hasattr(outcomes, "iloc")) or numbers.index.equals(outcomes.index):
        return numbers
    if numbers.index.has_duplicates or set(numbers.index) != set(outcomes.index):
        raise InputError("the outcomes and their numbers must have the same labels, each once")
    return numbers.loc[outcomes.index]
