"""The cells of one sheet of an .xlsx workbook, as text. openpyxl does the parsing."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl

from refimpl.errors import InputError, LimitError, RefimplError, quote, quote_some
from refimpl.formats.text.files import too_large
from refimpl.formats.text.source import MAX_COUNT, Record, Stored

_Cells = tuple[Any, ...]  # one row of openpyxl's cells

_RECALCULATE = "open the workbook in a spreadsheet program and save it, or write the value itself"


def read_workbook(
    data: bytes, name: str, choice: str | int | None, limit: int, notices: list[str]
) -> list[Record]:
    """Return the rows that hold anything, of the sheet with the title or number `choice`.

    Without a choice, just one visible sheet may hold anything. `limit` bounds the unzipped bytes.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which play no part
            uncalculated = _inspect(data, limit)
            load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
            book = load(io.BytesIO(data))
            title = _choose(book.worksheets, name, choice, notices)

            def stored() -> Iterator[_Cells]:  # a second pass, which goes no further than the last formula
                yield from _rows(load(io.BytesIO(data), data_only=True)[title])

            return _records(_rows(book[title]), stored(), uncalculated, limit, notices)
    except (RefimplError, MemoryError):
        raise
    except Exception as error:  # damage surfaces in openpyxl as any of a dozen built-in errors
        cause = f"the workbook or zip archive is damaged ({quote(str(error))})"
        raise InputError(f"{cause}: if a spreadsheet program opens it, save as CSV") from None


def _inspect(data: bytes, limit: int) -> bool:
    """Refuse other archives and large ones. Return whether the writer left its formulas to be calculated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limit:  # zipfile never yields more than this
            raise too_large(limit, " after unzipping")
        books = [part for part in archive.namelist() if re.fullmatch(r"xl/workbook\d*\.xml", part)]
        if not books:
            raise InputError(
                "this is a zip archive, or a spreadsheet that is not .xlsx (.ods, .xlsb, .numbers): "
                "unpack it, or save as CSV or .xlsx"
            )
        return re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(books[0])) is not None


def _choose(sheets: list[Any], name: str, choice: str | int | None, notices: list[str]) -> str:
    titles: list[str] = [sheet.title for sheet in sheets]
    if choice is not None:
        known = {str(k): title for k, title in enumerate(titles, 1)}
        if isinstance(choice, str):
            known |= {title.strip().casefold(): title for title in titles}
        if (key := str(choice).strip().casefold()) not in known:
            raise InputError(f"there is no sheet {quote(choice)}: the workbook has {quote_some(titles, 12)}")
        return known[key]
    filled = [s for s in sheets if any(cell.value is not None for row in _rows(s) for cell in row)]
    visible: list[str] = [s.title for s in filled if s.sheet_state == "visible"] or [s.title for s in filled]
    if not visible:
        raise InputError("the workbook is empty")
    if len(visible) > 1:
        raise InputError(
            f"the workbook has {len(visible):,} sheets, {quote_some(visible, 12)}: "
            f"choose one by writing the file's name as {quote(f'{name}#{visible[0]}', 400)}"
        )
    if hidden := [sheet.title for sheet in filled if sheet.title not in visible]:
        notices.append(f"these hidden sheets were left out: {quote_some(hidden)}")
    return visible[0]


def _rows(sheet: Any) -> Iterator[_Cells]:
    sheet.reset_dimensions()  # some writers state a size that is too small, and cells would be lost
    count = 0
    for row in sheet.iter_rows():
        count += len(row) or 1
        if count > MAX_COUNT:
            raise LimitError(f"the sheet spans more than the limit of {MAX_COUNT:,} cells")
        yield row


def _records(
    rows: Iterator[_Cells], stored_rows: Iterator[_Cells], uncalculated: bool, limit: int, notices: list[str]
) -> list[Record]:
    records, dates, size = [], list[str](), 0
    stored_line = 0
    for line, row in enumerate(rows, 1):
        cells = []
        for k, cell in enumerate(row):
            if cell.data_type == "f":
                while stored_line < line:
                    stored_row, stored_line = next(stored_rows), stored_line + 1
                cell = _result(stored_row[k], uncalculated)
            if cell.data_type == "e":
                raise InputError(f"cell {cell.coordinate} holds the error {quote(cell.value)}", line=line)
            cells.append(_text(cell.value))
            if cell.data_type == "d" and not dates:
                dates.append(f"cell {cell.coordinate} holds a date or time, and was read as {cells[-1]}")
        size += sum(map(len, cells))  # many cells may share one long string
        if size > limit:
            raise too_large(limit, " after unzipping")
        if any(cells):
            records.append(Record(line, cells))
    notices += dates
    return records


def _result(cell: Any, uncalculated: bool) -> Any:
    """Return a formula's `cell` if it has a stored value. XlsxWriter stores 0 in place of none."""
    if (cell.value is None and cell.data_type != "str") or (uncalculated and cell.value == 0):
        cause = f"cell {cell.coordinate} holds a formula with no stored value"
        raise InputError(f"{cause}: {_RECALCULATE}", line=cell.row)
    return cell


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))  # repr is the shortest decimal that gives this float
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)
