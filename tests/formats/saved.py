"""Reading content as a user would: from a file, with its notices and errors."""

import tempfile
import warnings
from pathlib import Path

import pytest

from refimpl.errors import InputError
from refimpl.formats.instances.reading import read_instance


def read_noting(content, **options):
    """Return the instance in `content`, text or bytes, and the notices."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        path = Path(folder, "input")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_instance(path, **options), [str(notice.message) for notice in caught]


def read(content, **options):
    return read_noting(content, **options)[0]


def refusal(content, kind=InputError, **options):
    """Return the line and the cause of the error that `content` gets, which must name the file."""
    with pytest.raises(kind) as caught:
        read(content, **options)
    assert caught.value.file.endswith("input")
    return caught.value.line, caught.value.cause


def rows(instance):
    return {row.name: (row.weights, row.capacity) for row in instance.constraints}


def values(instance):
    return {agent.name: agent.values for agent in instance.agents}
