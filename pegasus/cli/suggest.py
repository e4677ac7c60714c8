"""Commands that are printed for the user to paste into a shell."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from pegasus.context import Question, current
from pegasus.errors import printable_as_is

_SINGULAR = {"trains": "train", "routes": "route", "sheets": "sheet"}  # repeated options here


def option_name(keyword: str) -> str:
    return "--" + _SINGULAR.get(keyword, keyword).replace("_", "-")


def suggested_command(command: str, *files: Path, **options: object) -> str:
    """Return a `pegasus` command with these options, and with the present one's --encoding."""
    names = " ".join(_shell_quote(f"./{it}" if str(it)[0] == "-" else str(it)) for it in files)
    options.setdefault("encoding", current().encoding)
    return f"pegasus {command} {names} {suggested_options(**options)}".rstrip()


def suggested_options(**options: object) -> str:
    """Return keywords as quoted options. None and False are left out, and True is a flag."""
    words = []
    for keyword, value in options.items():
        if isinstance(value, list):
            words += [suggested_options(**{keyword: each}) for each in value]
        elif value is not None and value is not False:
            text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            words += [option_name(keyword), *([] if value is True else [_shell_quote(text)])]
    return " ".join(words)


def advice(question: Question, can_answer: bool = False) -> str:
    """Return the end of a refusal: the options that settle it, or a `convert` that has them."""
    if question.option == "encoding":
        return ". Or name its code page, as in --encoding cp1252"
    is_rows, file = question.option == "rows", Path(question.file)
    answers: Sequence[object] = question.choices if is_rows else [list(question.choices)]
    options = [suggested_options(**{question.option: answer}) for answer in answers]
    if can_answer:
        return f". Or give {' or '.join(options)}" + ", or some of those" * (not is_rows)
    names = (file.with_name(f"{file.stem}-calls{number or ''}.csv") for number in count())
    output = suggested_options(output=next(name for name in names if not os.path.lexists(name)))
    commands = (f"\n  {suggested_command('convert', file)} {each} {output}" for each in options)
    how = "by one of these" if is_rows else "with the sheets that you want"
    return f". Or convert it, {how}:{''.join(commands)}"


def _shell_quote(word: str) -> str:
    """Quote a word for a POSIX shell, or on Windows for cmd and PowerShell."""
    if os.name == "nt":  # a quote is doubled, and so are backslashes that come before one
        inner = re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", printable_as_is(word))
        return word if re.fullmatch(r"[\w./\\:+-]+", word) else f'"{inner}"'
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
