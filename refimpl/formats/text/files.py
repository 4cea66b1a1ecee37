"""From a path to its bytes: files and pipes, gzip, and the limit on size."""

import os
from typing import IO

from refimpl.errors import InputError, LimitError

_CHUNK = 1 << 20
_SMALL = 16 << 20  # no more than this is held in memory before the size is known to be within the limit


def split_sheet(name: str) -> tuple[str, str | None]:
    """Return the file and the sheet that `book.xlsx#Sheet` names. A file of that very name comes first."""
    if not os.path.exists(name):
        for k in reversed(range(len(name))):
            if name[k] == "#" and os.path.exists(name[:k]):
                return name[:k], name[k + 1 :]
    return name, None


def read_bytes(path: str | os.PathLike[str], limit: int) -> bytes:
    """Return the content of `path`, which holds at most `limit` bytes before and after decompression."""
    try:
        with open(path, "rb") as file:
            if os.path.isfile(path):
                if os.fstat(file.fileno()).st_size > limit:
                    raise too_large(limit)
                return _unpack(file, limit)
            return _read_pipe(file, limit)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else (error.strerror or str(error)).lower()
        raise InputError(f"the file cannot be read: {reason}") from None


def _read_pipe(pipe: IO[bytes], limit: int) -> bytes:
    from tempfile import SpooledTemporaryFile

    with SpooledTemporaryFile(_SMALL) as copy:
        while chunk := pipe.read(_CHUNK):
            if copy.tell() + len(chunk) > limit:
                raise too_large(limit)
            copy.write(chunk)
        copy.seek(0)
        return _unpack(copy, limit)


def _unpack(file: IO[bytes], limit: int) -> bytes:
    start = file.tell()
    compressed = file.read(2) == b"\x1f\x8b"
    file.seek(start)
    return _gunzip(file, limit) if compressed else file.read()


def _gunzip(file: IO[bytes], limit: int) -> bytes:
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            size = 0
            while chunk := stream.read(_CHUNK):  # measure first, so that a bomb takes no memory
                size += len(chunk)
                if size > limit:
                    raise too_large(limit, " after decompression")
            stream.seek(0)
            return stream.read(size)
    except EOFError:
        raise InputError("the gzip data ends too early: the file is cut short") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip data is damaged ({error})") from None


def too_large(limit: int, when: str = "") -> LimitError:
    size = f"{limit >> 20:,} MiB" if limit >> 20 else f"{limit:,} bytes"
    return LimitError(f"the file is larger{when} than the limit of {size}")
