"""NumPy's .npy files as text. Only arrays of plain numbers are read, so no pickle is ever loaded."""

import io
import json
import warnings
from math import prod

from refimpl.errors import InputError
from refimpl.model.point import require_size


def as_text(data: bytes) -> str:
    """Return the array in `data` as the JSON {"point": ...}. A float is written as NumPy prints it."""
    import numpy as np
    from numpy.lib import format as npy

    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers of other times
            first = npy.read_magic(stream) == (1, 0)
            shape, by_column, kind = (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(
                stream
            )
    except Exception:  # NumPy passes on whatever Python's own parser raises
        raise InputError("the header of this .npy file is damaged") from None
    if kind.kind not in "biuf":
        raise InputError(
            f"this .npy file holds {kind.name} entries, not plain numbers: save an array of floats"
        )
    if len(shape) not in (1, 2) or min(shape) < 1:
        raise InputError(f"this .npy file has the shape {shape}, but a point is a list or a matrix")
    require_size(prod(shape))
    if (spare := len(data) - stream.tell() - prod(shape) * kind.itemsize) != 0:
        raise InputError(f"this .npy file {'is cut short' if spare < 0 else 'goes on after its array'}")
    array = np.frombuffer(data, kind, offset=stream.tell()).reshape(shape, order="F" if by_column else "C")
    texts = (array.astype(int) if kind.kind == "b" else array).astype(str).tolist()
    return json.dumps({"point": texts})
