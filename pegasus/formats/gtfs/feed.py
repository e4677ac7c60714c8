"""A feed's files, in a folder or a zip, read a row at a time."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NoReturn
from zipfile import ZipFile, ZipInfo

from pegasus.context import Progress, no_progress
from pegasus.errors import InputError, Problem, Warn, printable, quoted, raise_if_any
from pegasus.files import (
    ZIP_DAMAGE,
    decode_chunks,
    listed,
    note_inputs,
    open_member,
    reporting_os_errors,
)
from pegasus.wording import some

LONGEST_ROW = 20_000
MOST_ERRORS = 100
MOST_KEPT = 400_000  # rows of one file, for the chosen day and routes
_MOST_PACKED = 200  # times smaller in the zip. Real feeds are nearer 10

_NEEDED = ("routes.txt", "trips.txt", "stop_times.txt", "stops.txt")
CALENDARS = ("calendar.txt", "calendar_dates.txt")
_FILES = (*_NEEDED, *CALENDARS, "frequencies.txt", "transfers.txt")


@dataclass(slots=True)
class FeedRow:
    file: str
    line: int
    cells: Sequence[str] = ()
    columns: Mapping[str, int] = field(default_factory=dict)  # one for all the rows of a file

    def __getitem__(self, column: str) -> str:
        at = self.columns.get(column, len(self.cells))
        return self.cells[at] if at < len(self.cells) else ""


class Feed:
    """It also keeps the errors found in it, so that they are reported together."""

    def __init__(self, path: Path, warn: Warn, progress: Progress = no_progress) -> None:
        self.progress = progress  # of an import, out of 100
        self._warn = warn
        self._warned: set[str] = set()
        self._errors: list[Problem] = []
        self._members: dict[str, ZipInfo] = {}
        self._zips: list[str] = []  # inside it
        with reporting_os_errors(path, "read"):
            self.path = _within(path)
            if self.path.is_dir():
                note_inputs(self.path.glob("*.txt"))
                self._zips = sorted(each.name for each in self.path.glob("*.zip"))
                self._present = {name for name in _FILES if (self.path / name).is_file()}
            else:
                note_inputs([self.path])
                self._members = self._list_zip()
                self._present = set(self._members)
        missing = [name for name in _NEEDED if name not in self._present]
        if not self._present & {*CALENDARS}:
            missing.append(" or ".join(CALENDARS))
        if self._zips and "stop_times.txt" in missing:
            inside = some(map(quoted, self._zips))
            unpack = "" if self.path.is_dir() else "unpack it, and "
            self.stop(f"it holds no feed of its own, but {inside}: {unpack}give one of those")
        if missing:
            self.stop(f"there is no {', '.join(missing)}: give the folder or zip of a GTFS feed")

    def rows(
        self,
        name: str,
        *columns: str,
        among: Collection[str] | None = None,
        kept: bool = False,
        listed_in: str | None = None,
    ) -> Iterator[FeedRow]:
        """The rows of a file that must have these columns: those whose first is `among` some.

        If the caller has `kept` them, their number is limited. A missing file has none. A row that
        is passed over should have its first column `listed_in` another file.
        """
        if name not in self._present:
            return
        file, count = str(self.path / name), 0
        listed = set(self._column(listed_in, columns[0])) if listed_in else None
        chosen = {_loosely(id): id for id in among or ()} if listed_in else {}
        with self._open(name) as data:
            size = self._members[name].file_size if self._members else Path(file).stat().st_size
            records = self._records(data, file)
            line, header = next(records, (1, list(columns)))
            header = [cell.strip().lower() for cell in header]
            for column in columns:
                if (times := header.count(column)) != 1:
                    cause = f"the header has {'more than one' if times else 'no'} {column} column"
                    self.stop(
                        f"{cause}: the first line must name it once, with commas between names",
                        file,
                        line,
                    )
            key, places = header.index(columns[0]), {name: at for at, name in enumerate(header)}
            for line, cells in records:
                if name == "stop_times.txt" and not line % 4096:  # the most of the work
                    self.progress(50 * data.tell() // max(1, size))
                value = cells[key].strip() if key < len(cells) else ""
                if among is not None and value and value not in among:
                    if listed is not None and value not in listed:
                        cause = f"the {columns[0]} {quoted(value)} is not in {listed_in}"
                        if meant := chosen.get(_loosely(value)):
                            self.stop(cause + _respelt(meant), file, line)
                        cause += ": check the spelling. This row is left out, as are any like it"
                        self.warn(cause, FeedRow(file, line), once="not listed")
                    continue
                row = FeedRow(file, line, tuple(map(str.strip, cells[: len(header)])), places)
                if any(map(str.strip, cells[len(header) :])):
                    self.error(row, "there are more values than columns: quote any with a comma")
                elif among is not None and not value:
                    self.error(row, f"the {columns[0]} is missing: give one")
                else:
                    if kept:  # a very wide row counts as several
                        count += 1 + (50 * len(cells) + sum(map(len, cells))) // 1000
                    if count > MOST_KEPT:
                        self.stop(f"more than {MOST_KEPT:,} rows apply: choose fewer routes", file)
                    yield row

    def value(self, row: FeedRow, column: str, read: Callable[[str], int | None], like: str) -> int:
        """A cell as `read` takes it. If it cannot, the error is noted and 0 stands in."""
        value = read(row[column])
        if value is None:
            self.error(row, f"the {column} {quoted(row[column])} cannot be read: write {like}")
        return value or 0

    def respellings(self, name: str, column: str, ids: Iterable[str]) -> dict[str, str]:
        """Return the end of a message for each id that a file has, but for zeros or capitals."""
        wanted = {id: _loosely(id) for id in ids}
        keys = {*wanted.values()}
        found = {_loosely(it): it for it in self._column(name, column) if _loosely(it) in keys}
        return {id: _respelt(found[key]) for id, key in wanted.items() if key in found}

    def error(self, row: FeedRow, cause: str) -> None:
        self._errors.append(Problem(row.file, row.line, cause))
        if len(self._errors) >= MOST_ERRORS:
            self.stop(f"reading ended after {MOST_ERRORS} errors")

    def stop(self, cause: str, file: str | None = None, line: int | None = None) -> NoReturn:
        raise InputError(*self._errors, Problem(file or str(self.path), line, cause))

    def raise_if_any(self) -> None:
        raise_if_any(self._errors)

    def warn(self, cause: str, row: FeedRow | None = None, once: str = "") -> None:
        """Of the warnings that share a `once`, only the first is given."""
        if (once or cause) not in self._warned:
            self._warned.add(once or cause)
            file, line = (row.file, row.line) if row else (str(self.path), None)
            self._warn(Problem(file, line, cause))

    def _column(self, name: str, column: str) -> Iterator[str]:
        """From every row, whatever else is wrong with it."""
        if name not in self._present:
            return
        with self._open(name) as data:
            rows = (cells for _, cells in self._records(data, str(self.path / name)))
            header = [cell.strip().lower() for cell in next(rows, [])]
            for cells in rows:
                yield dict(zip(header, cells, strict=False)).get(column, "").strip()

    def _list_zip(self) -> dict[str, ZipInfo]:
        """The feed's files, in whichever folder of the zip has them. Nothing is extracted."""
        try:
            with ZipFile(self.path) as archive:
                members = archive.infolist()
        except ZIP_DAMAGE:
            self.stop("this is neither a folder nor a whole zip: give the folder or zip of a feed")
        folders: dict[str, dict[str, ZipInfo]] = {}
        for member in members:
            folder, _, name = member.filename.replace("\\", "/").rpartition("/")
            if "__MACOSX" in folder:
                continue
            if name.lower().endswith(".zip"):
                self._zips.append(member.filename)
            elif name.lower() in _FILES:
                folders.setdefault(folder, {})[name.lower()] = member
        feeds = [folder for folder, files in folders.items() if "stop_times.txt" in files]
        if len(feeds) > 1:
            where = " and ".join(map(quoted, feeds[:2]))
            self.stop(f"the zip has more than one feed, in {where}: unpack it, and give one folder")
        return folders[feeds[0]] if feeds else next(iter(folders.values()), {})

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        try:
            with reporting_os_errors(self.path / name, "read"), self._open_bytes(name) as file:
                yield file
        except InputError:
            raise
        except (*ZIP_DAMAGE, csv.Error) as error:
            cause = (
                f"cannot read it ({printable(str(error))[:80]}): get the feed again, or unpack it"
            )
            self.stop(cause, str(self.path / name))

    @contextmanager
    def _open_bytes(self, name: str) -> Iterator[IO[bytes]]:
        if not (member := self._members.get(name)):
            with (self.path / name).open("rb") as file:
                yield file
            return
        packed = min(member.compress_size, self.path.stat().st_size)
        if member.file_size > max(2**22, _MOST_PACKED * packed):
            cause = f"it unpacks to over {_MOST_PACKED} times its size, as no real feed does"
            self.stop(f"{cause}: if you trust it, unpack it first", str(self.path / name))
        with ZipFile(self.path) as archive, open_member(archive, member) as unpacked:
            yield unpacked

    def _records(self, data: IO[bytes], file: str) -> Iterator[tuple[int, list[str]]]:
        """Those that are not blank, each with the number of its first line."""
        pending: list[str] = []  # the lines of the record in hand
        number = size = 0

        def lines() -> Iterator[str]:
            nonlocal number, size
            for line in _lines(data, file):
                number += 1
                if line == "\n" and not pending:
                    continue
                size += len(line)
                pending.append(line)
                if size > LONGEST_ROW:
                    cause = f"the row is longer than {LONGEST_ROW:,} characters"
                    self.stop(f"{cause}: look for an unclosed quotation mark", file, first())
                yield pending[-1]

        def first() -> int:
            return number + 1 - len(pending)

        for cells in csv.reader(lines(), skipinitialspace=True):
            if len(pending) > 1:  # a stray quotation mark must not swallow the rows after it
                try:
                    list(csv.reader(pending, skipinitialspace=True, strict=True))
                except csv.Error:
                    self.stop("a quotation mark is not closed: close it", file, first())
            if "".join(cells).strip(" \t\n\xa0\x1a"):
                yield first(), cells
            pending.clear()
            size = 0


def _lines(data: IO[bytes], file: str) -> Iterator[str]:
    """Yield a file's lines, which may be too many to hold. One that is too long comes in pieces."""
    line_ends, rest = io.IncrementalNewlineDecoder(None, translate=True), ""
    for text in decode_chunks(iter(lambda: data.read(2**16), b""), file):
        text = rest + line_ends.decode(text).replace("\ufeff", "").replace("\u200b", "")
        end = text.rfind("\n") + 1
        end = end if len(text) - end <= LONGEST_ROW else len(text)
        yield from io.StringIO(text[:end])
        rest = text[end:]
    yield rest


def _respelt(id: str) -> str:
    advice = "write it alike in both files, and keep a spreadsheet from changing it"
    return f", which has {quoted(id)}: {advice}"


def _loosely(id: str) -> str:
    return id.casefold().removesuffix(".0").lstrip("0")


def _within(path: Path) -> Path:
    """A folder that has no feed of its own, but just one zip, stands for that."""
    zips = listed(path, "*.zip") if not (path / "stop_times.txt").exists() else []
    return zips[0] if len(zips) == 1 else path
