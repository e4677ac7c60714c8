"""Commands that are printed for the user to paste into a shell."""

from __future__ import annotations

import os
import re
import shlex
from pathlib import Path

from pegasus.context import current
from pegasus.errors import printable_as_is

_SINGULAR = {"trains": "train", "routes": "route"}  # lists in Python, and repeated options here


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
        if value is not None and value is not False:
            text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            words += [option_name(keyword), *([] if value is True else [_shell_quote(text)])]
    return " ".join(words)


def _shell_quote(word: str) -> str:
    """Quote a word for a POSIX shell, or on Windows for cmd and PowerShell."""
    if os.name == "nt":  # a quote is doubled, and so are backslashes that come before one
        inner = re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", printable_as_is(word))
        return word if re.fullmatch(r"[\w./\\:+-]+", word) else f'"{inner}"'
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
