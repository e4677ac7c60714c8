"""Commands that are printed for the user to paste into a shell."""

from __future__ import annotations

import os
import shlex
import subprocess
from pathlib import Path

from pegasus.context import current

_SINGULAR = {"trains": "train", "routes": "route"}  # lists in Python, and repeated options here


def option_name(keyword: str) -> str:
    return "--" + _SINGULAR.get(keyword, keyword).replace("_", "-")


def suggested_command(command: str, file: Path, **options: object) -> str:
    """Return a `pegasus` command with these options, and with the present one's --encoding."""
    name = f"./{file}" if str(file).startswith("-") else str(file)
    options.setdefault("encoding", current().encoding)
    return f"pegasus {command} {_shell_quote(name)} {suggested_options(**options)}".rstrip()


def suggested_options(**options: object) -> str:
    """Return keywords as quoted options. None and False are left out, and True is a flag."""
    words = []
    for keyword, value in options.items():
        if value is not None and value is not False:
            text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
            words += [option_name(keyword), *([] if value is True else [_shell_quote(text)])]
    return " ".join(words)


def _shell_quote(word: str) -> str:
    if os.name == "nt":
        return subprocess.list2cmdline([word])
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
