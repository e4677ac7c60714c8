"""What a caller may give in place of a file's name: an open file, or rows of values."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import IO, Any

from pegasus.errors import OptionError
from pegasus.files import note_inputs, read_bytes
from pegasus.railway.reading.rows import Data
from pegasus.railway.reading.values import NumberCell

Source = str | PathLike[str] | IO[Any] | Iterable[Any]  # the last takes in a DataFrame


def read_source(source: Any, argument: str) -> tuple[Data, str]:
    """Return a source's contents, and its name for messages, which may be the argument's."""
    if isinstance(source, str | PathLike):
        return read_bytes(Path(source)), str(Path(source))
    if hasattr(source, "itertuples"):  # a DataFrame. Its index counts if it has a name, or is text
        indexed = any(source.index.names) or source.index.dtype.kind == "O"
        source = source.reset_index() if indexed else source
        header = [re.sub(r"^(Unnamed: \d+|index)$", "", str(each)) for each in source.columns]
        source = [header, *source.itertuples(index=False)]
    elif hasattr(source, "read"):
        name = getattr(source, "name", None)
        note_inputs([Path(name)] if isinstance(name, str) else [])
        return source.read(), name if isinstance(name, str) else argument
    rows: list[Any] = list(source) if isinstance(source, Iterable) else [None]
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(key for row in rows for key in row))
        rows = [header, *([row.get(key) for key in header] for row in rows)]
    if not all(isinstance(row, list | tuple) for row in rows):
        kinds = "a file's name, an open file, a list of dicts or of rows, or a DataFrame"
        raise OptionError(argument, f"is of type {type(source).__name__}, but must be {kinds}")
    return [list(map(_cell, row)) for row in rows], argument


def _cell(value: object) -> str:
    """Return a value as a spreadsheet's cell is read."""
    if not isinstance(value, str) and str(value) in ("None", "nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, Real) and not isinstance(value, bool):
        return NumberCell(f"{value:.12g}" if isinstance(value, float) else value)
    return " ".join(str(value).split())
