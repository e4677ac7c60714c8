"""A teacher's worksheet or gradebook: reading it, and giving it back with grades in it."""

from __future__ import annotations

import codecs
import csv
import html
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from pegasus.course.classes import canvas, moodle
from pegasus.course.classes.layout import BadRow, Roll, cell, number_in
from pegasus.errors import InputError, Problem
from pegasus.files import LARGEST_FILE, decode_chunks, read_bytes
from pegasus.formats.results import escape_formula
from pegasus.formats.values import BadValue

MAX_ROWS = 50_000

# Our comment lies between these, so that marking again replaces it, and keeps the teacher's own.
_OPENING, _CLOSING = "Automatic marking: ", " (End of automatic marking.)"
_OUR_COMMENT = re.compile(rf"(?s)\s*{_OPENING}.*{re.escape(_CLOSING)}")
_SAVE_AS = "save it as CSV in UTF-8, which is what the systems take back"
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


@dataclass(frozen=True)
class Worksheet:
    table: list[list[str]]
    roll: Roll
    delimiter: str
    line_end: str
    has_mark: bool  # of its byte order

    def grade_at(self, row: int) -> str:
        grade = cell(self.table[row], self.roll.grades)
        return "" if grade == "-" else grade

    def scaled(self, share: float) -> str:
        """Return a share of the maximum, written with the same decimal mark."""
        maximum = number_in(written := self.roll.maximum) or 0
        if (grade := round(share * maximum, 2)) > maximum:
            return written
        return f"{grade:.2f}".replace(".", "," if re.search(r",\d+$", written) else ".")

    def filled(self, grades: Mapping[int, str], comments: Mapping[int, str]) -> bytes:
        """Return the file, with some of its rows' grades and comments, in UTF-8."""
        table, column = [list(row) for row in self.table], self.roll.comments

        def put(row: int, column: int, text: str) -> None:
            table[row] += [""] * (column + 1 - len(table[row]))
            table[row][column] = text

        for row, grade in grades.items():
            put(row, self.roll.grades, grade)
        if column is not None:
            for row, comment in comments.items():
                theirs = _OUR_COMMENT.sub("", cell(table[row], column)).strip()
                ours = escape_formula(html.escape(comment, quote=False))  # Moodle shows HTML
                put(row, column, f"{theirs} {_OPENING}{ours}{_CLOSING}".lstrip())
        text = io.StringIO()
        for row_cells in table:
            # Only with this line end does the writer quote a cell that has either character.
            csv.writer(line := io.StringIO(), delimiter=self.delimiter).writerow(row_cells)
            text.write(line.getvalue().removesuffix("\r\n") + self.line_end)
        return text.getvalue().encode("utf-8-sig" if self.has_mark else "utf-8", "replace")


def read_worksheet(path: Path, column: str | None) -> Worksheet:
    """Read Moodle's grading worksheet or Canvas's gradebook. `column` is that of the grades."""
    name, data = str(path), read_bytes(path)
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(Problem(name, None, f"it is a workbook: {_SAVE_AS}"))
    text = "".join(decode_chunks([data], name, advice=_SAVE_AS))
    line_end = "\r\n" if re.match(r"[^\n]*\r\n", text) else "\n"
    for delimiter in ",;\t":
        numbered = list(_rows(text, name, delimiter))
        table = [row for _, row in numbered]
        try:
            roll = canvas.roll(table, column) or moodle.roll(table, column)
        except BadValue as error:
            line = numbered[error.row][0] if isinstance(error, BadRow) else None
            raise InputError(Problem(name, line, str(error))) from None
        if roll:
            list(_rows(text, name, delimiter, strict=True))  # an open quote would swallow students
            return Worksheet(table, roll, delimiter, line_end, data.startswith(_MARKS))
    cause = "this is neither Moodle's grading worksheet nor Canvas's gradebook, with students in it"
    raise InputError(Problem(name, None, cause))


def _rows(
    text: str, name: str, delimiter: str, strict: bool = False
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row, with the line that it begins on."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=strict)
    line, usual = 1, csv.field_size_limit(LARGEST_FILE)  # a cell may hold all that a student typed
    try:
        for count, row in enumerate(reader, 1):
            if count > MAX_ROWS:
                raise InputError(Problem(name, None, f"it has more than {MAX_ROWS:,} rows"))
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(Problem(name, line, "a quotation mark is out of place")) from None
    finally:
        csv.field_size_limit(usual)
