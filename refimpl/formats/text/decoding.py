"""From a file as it was saved to plain text: encodings and line endings."""

import codecs
import os
import re

from refimpl.errors import InputError, RefimplError, quote
from refimpl.formats.text.files import read_bytes, split_sheet
from refimpl.formats.text.source import Source

MAX_BYTES = 256 << 20  # of an instance file, after decompression

_MARKS = {  # UTF-32 comes first: its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
    codecs.BOM_UTF8: "UTF-8",
}
_ZIP = b"PK\x03\x04"
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": (
        "an old spreadsheet (.xls), one with a password, or another Office document: save as CSV or .xlsx"
    ),
    b"%PDF-": "a PDF document, not a text file",
    b"{\\rtf": "rich text (.rtf): save it as plain text",
    b"BZh91AY&SY": "compressed with bzip2: unpack it first, or use gzip",
    b"\xfd7zXZ\x00": "compressed with xz: unpack it first, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it first, or use gzip",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"\x1f\x8b": "compressed twice: unpack it first",
    b"version https://git-lfs": "a Git LFS pointer, not the data: run git lfs pull",
}
_ASCII = bytes(range(128))
_COMMENT_LINE = rb"(?m)^(?:[%\\]|[#*] |//)[^\r\n]*"  # in any format; its letters do not matter
# Four accented letters in a row, three signs inside one word, or a byte that Windows-1252 leaves unused.
_NOT_WESTERN = rb"[\x80-\xff]{4}|(?:[\x80-\xbf][@-~]){2}[\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]"


def read_source(
    path: str | os.PathLike[str],
    *,
    index: int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    limit: int = MAX_BYTES,
    offer_encoding: bool = True,
) -> Source:
    """Return the text of `path`, which may be gzipped and holds at most `limit` bytes.

    A byte-order mark decides the encoding; failing that `encoding` does, and failing that the content.
    Messages suggest --encoding only with `offer_encoding`, as that flag describes instances alone.
    Of a workbook one sheet is read, which `book.xlsx#Sheet` or `index` may choose.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path must be text or a Path, not {type(path).__name__}")
    name = os.fspath(path)
    if not name or "\0" in name:
        raise InputError(f"{quote(name)} is not the name of a file")
    remedy = "save it as UTF-8" + (
        ", or name its encoding, as in --encoding cp1250" if offer_encoding else ""
    )
    if decimal_mark not in (None, ".", ","):
        raise InputError(f'the decimal mark must be "." or ",", not {quote(decimal_mark)}')
    file, sheet = split_sheet(name)
    notices: list[str] = []
    try:
        data = read_bytes(file, limit)
        if data.startswith(_ZIP):
            from refimpl.formats.text.workbook import read_workbook

            cells = read_workbook(data, file, index if sheet is None else sheet, limit, notices)
            text = "".join(",".join(row.cells) + "\n" for row in cells)
            return Source(name, text, None if sheet is None else index, notices, decimal_mark, cells)
        if sheet is not None:
            raise InputError(f"{quote(file)} is not a workbook, so it has no sheet {quote(sheet)}")
        if data.startswith(b"\x93NUMPY"):
            from refimpl.formats.text.npy import as_text

            return Source(name, as_text(data), index)
        return Source(name, _decode(data, encoding, remedy, notices), index, notices, decimal_mark)
    except RefimplError as error:
        error.file = name
        raise


def _decode(data: bytes, encoding: str | None, remedy: str, notices: list[str]) -> str:
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"this is {kind}")
    if data[257:263] == b"ustar\0" or data[257:265] == b"ustar  \0":
        raise InputError("this is a tar archive: unpack it first")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _wide_encoding(data[:4096]):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError as error:
            text = _decode_code_page(data, error.start, remedy, notices)
    text = _unix_lines(text.lstrip("\ufeff").rstrip("\x1a"))  # DOS ended its files with Ctrl-Z
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is not a text file, or it is damaged: it holds a zero byte", line=line)
    return _without_fence(text)


def _without_fence(text: str) -> str:
    """Blank the ``` lines around text that was copied from Markdown."""
    opening = re.match(r"```\w*\n", text)
    return text[opening.end() - 1 :].rstrip()[:-3] if opening and text.rstrip().endswith("\n```") else text


def _unix_lines(text: str) -> str:
    if "\r" not in text:
        return text
    # Writing CRLF through a text stream on Windows doubles the CR.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 with no mark, by where the zero bytes of ASCII characters fall."""
    if b"\0" not in head:
        return None
    for name in ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE"):
        text = head.decode(name, "replace")
        if "\0" not in text and 4 * sum(c.isascii() for c in text) > len(text):
            return name
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _unix_lines(data[: error.start].decode(encoding, "ignore")).count("\n") + 1
        raise InputError(f"the text is not valid {encoding}: {error.reason}", line=line) from None
    except (LookupError, ValueError, TypeError):
        raise InputError(
            f"--encoding must be a name such as utf-8 or cp1250, not {quote(encoding)}"
        ) from None


def _decode_code_page(data: bytes, offset: int, remedy: str, notices: list[str]) -> str:
    """Read as Windows-1252, with a notice, unless the bytes speak against it. UTF-8 fails at `offset`."""
    if b"\0" in data:
        raise InputError("this is not a text file")
    line = _unix_lines(data[:offset].decode()).count("\n") + 1
    as_utf8 = data.decode(errors="ignore")
    if not as_utf8.isascii() and 2 * (len(data) - len(as_utf8.encode())) < len(data.translate(None, _ASCII)):
        raise InputError(f"this line is not UTF-8, though the file mostly is: {remedy}", line=line)
    if re.search(_NOT_WESTERN, re.sub(_COMMENT_LINE, b"", data)):
        raise InputError(f"the file is not UTF-8, and does not say its code page: {remedy}", line=line)
    text = data.decode("cp1252", "replace")
    before, after = text[max(offset - 20, 0) : offset], text[offset : offset + 20]
    word = re.split(r'[\s,;"]', before)[-1] + after[0] + re.split(r'[\s,;"]', after[1:])[0]
    notices.append(
        f"the file is not UTF-8 and was read as Windows-1252, so line {line} has {quote(word)}. "
        f"If that is misspelt, {remedy}"
    )
    return text
