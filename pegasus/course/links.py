"""The work in a share link, or in a file that the page has saved. See docs/saved-work.md."""

from __future__ import annotations

import json
import quopri
import re
import zlib
from base64 import urlsafe_b64decode
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

from pegasus.formats.values import BadValue

WORK_VERSION = 1
MAX_LINKS = 20  # in one file, where mail may have repeated one in several ways
_LARGEST_WORK = 1_000_000  # bytes, unpacked
_ORDER = re.compile(r"(?m)[ \t]\d[ \t]*+\d\d(?:[ \t]++\d)?[ \t]*+(?:[;#]|$)")  # X, F and M
_LINK = re.compile(r"#share=(\d{1,4})\.([A-Za-z0-9_-]*)")


def saved_work(text: str) -> Any:
    """Return the work in a saved file, or in a snapshot, which carries its form."""
    whole = json.loads(text)
    if whole.get("format") not in ("pegasus work", "pegasus snapshot"):
        raise BadValue("this JSON is not work that the page has saved")
    _check_version(whole["version"])
    return whole.get("work", whole)


def linked_work(text: str) -> Any:
    """Return the work in a text's link, if it has one. Mail may have escaped it and broken it."""
    if "#share=3D" in text.replace("=\n", ""):  # quoted-printable, as in a saved .eml
        text = quopri.decodestring(text.encode(errors="replace")).decode(errors="replace")
    if _ORDER.search(text):  # it is source, which may cite a link in a comment
        text = re.sub(r"(?m)(^|\s);.*|^[^\S\n]*+#\s.*", "", text)
    joined, works = re.sub(r"(?m)^[> ]+|\\\n|\s", "", unquote(unquote(text))), set()
    if joined.count("#share=") > MAX_LINKS:
        raise BadValue(f"it has more than {MAX_LINKS} links: put each in a file of its own")
    for link in _LINK.findall(joined):
        with suppress(ValueError, zlib.error):  # mail may show a shortened copy beside the whole
            works.add(_unpacked(*link))
    if len(works) > 1:
        raise BadValue(f"it has {len(works)} different links: put each in a file of its own")
    if not works and "#share=" in joined:
        raise ValueError
    return json.loads(works.pop()) if works else None


def _unpacked(version: str, data: str) -> str:
    """Words that follow a link have been joined to it, but zlib knows where its data ends."""
    _check_version(int(version))
    stream = zlib.decompressobj()
    unpacked = stream.decompress(urlsafe_b64decode(data + "A" * (-len(data) % 4)), _LARGEST_WORK)
    if not stream.eof:
        raise ValueError
    return unpacked.decode()


def _check_version(version: int) -> None:
    if version >= 10_000:
        raise ValueError
    if version > WORK_VERSION:
        raise BadValue(f"it is of version {version}, which needs a newer pegasus")
