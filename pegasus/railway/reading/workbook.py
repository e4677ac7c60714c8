"""The cells of an .xlsx sheet, as text."""

from __future__ import annotations

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from pegasus.errors import InputError, Problem, quoted
from pegasus.railway.reading.findings import Findings
from pegasus.railway.reading.values import NumberCell

LARGEST_UNPACKED = 32 * 2**20
_COLUMNS = 64  # that are looked at
_ROWS = 1_048_576  # that a sheet can have

Sheet = list[tuple[int, tuple[Any, ...]]]  # the rows that hold anything, with their numbers


def sheet_rows(data: bytes, findings: Findings) -> Iterator[tuple[int, list[str]]]:
    """The rows of the first sheet that has any."""
    sheets = _load(data, findings.file, values=False)
    if not sheets:
        return
    title, *others = sheets
    if others:
        rest = ", ".join(map(quoted, others))
        findings.warn(None, f"only the sheet {quoted(title)} is read, and not {rest}")
    rows = sheets[title]
    has_formulas = any(_is_formula(cell) for _, row in rows for cell in row)
    results = dict(_load(data, findings.file, values=True).get(title, []) if has_formulas else rows)
    for number, row in rows:
        values = results.get(number, (None,) * len(row))
        # A formula that has never been worked out stays as it is, and must not pass for no time.
        yield (
            number,
            [
                _text(cell if value is None else value)
                for cell, value in zip(row, values, strict=True)
            ],
        )


def _is_formula(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith("=")


def _load(data: bytes, name: str, values: bool) -> dict[str, Sheet]:
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if size > LARGEST_UNPACKED:
            raise ValueError(f"it unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not use
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
            sheets = {sheet.title: _cells(sheet, values) for sheet in book.worksheets}
    except Exception as error:  # damage shows as almost any kind of error, from deep in a library
        cause = (
            f"cannot read it as an .xlsx workbook ({quoted(str(error))}): save it again, or as CSV"
        )
        raise InputError(Problem(name, None, cause)) from None
    return {title: rows for title, rows in sheets.items() if rows}


def _cells(sheet: Any, values: bool) -> Sheet:
    sheet.reset_dimensions()  # some programs write the wrong ones, which would lose rows
    rows: Sheet = []
    for number, row in zip(range(1, _ROWS + 1), sheet.iter_rows(max_col=_COLUMNS), strict=False):
        # A formula whose result is empty text has a type but no value.
        cells = tuple(
            "" if values and cell.value is None and cell.data_type == "str" else cell.value
            for cell in row
        )
        if any(cell is not None for cell in cells):
            rows.append((number, cells))
    return rows


def _text(value: object) -> str:
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # a time past 24 hours
        value = value - datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NumberCell(f"{value:.12g}" if isinstance(value, float) else value)
    return "" if value is None else str(value).strip()
