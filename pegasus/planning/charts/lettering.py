"""How wide text will be. The browser has no font files to measure, so this goes by a table."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache

from pegasus.errors import printable

# The first two are about as wide as each other, and the others are narrower.
FONTS = "'DejaVu Sans', Verdana, Roboto, sans-serif"

# The characters of DejaVu Sans by their width in ems, rounded up.
_WIDTHS = {
    0.28: "'ijlıł",
    0.32: " ,.IJ",
    0.36: "-/:;\\f|",
    0.4: "!()[]t",
    0.44: "r",
    0.48: '"',
    0.52: "*_`sz",
    0.56: "?LcŁ",
    0.6: "FPkvxy",
    0.64: "$0123456789ESTYabdeghnopqu{}đøß",
    0.68: "AKVXZ",
    0.72: "BCR",
    0.76: "HNUм",
    0.8: "&DGOQØы",
    0.84: "#+<=>^w~ю",
    0.88: "MфМЫФ",
    0.92: "шж",
    0.96: "%щ",
    1.0: "@WmæÆ…",
    1.04: "œ",
    1.08: "ŒШЖЮ",
    1.12: "Щ",
}


def width_of(text: str, size: float) -> float:
    return size * sum(map(_advance, text))


def fitted(text: str, size: float, room: float, others: Iterable[str]) -> str:
    """Shorten a name to fit on one line, so that it cannot be taken for any of the others.

    Its middle goes, unless that is what tells it apart. That may need up to two ems more room.
    """
    text = printable(text)
    if width_of(text, size) <= room:
        return text
    rivals = [other for other in map(printable, others) if other != text]
    short = _without_middle(text, size, room)
    if not _could_be(short, rivals):
        return short
    kept = _telling_places(text, rivals)
    if width_of(_only(text, kept), size) > room + 2 * size:
        return short
    # Fill out the words that tell it apart, and then go on from its beginning.
    words = [range(*each.span()) for each in re.finditer(r"\S+", text)]
    telling = [at for word in words if not kept.isdisjoint(word) for at in word]
    for at in (*telling, *range(len(text))):
        if at not in kept and width_of(_only(text, kept | {at}), size) > room:
            break
        kept.add(at)
    return _only(text, kept)


def _without_middle(text: str, size: float, room: float) -> str:
    for keep in range(min(len(text) - 1, int(4 * room / size)), 0, -1):
        tail = keep // 3
        short = f"{text[: keep - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
        if width_of(short, size) <= room:
            return short
    return "…"


def _telling_places(text: str, rivals: list[str]) -> set[int]:
    """Return the places of some characters that are enough to tell a name from its rivals."""
    kept: set[int] = set()
    for rival in rivals:
        last = len(text) - 1
        differs = next((at for at in range(last) if text[at] != rival[at : at + 1]), last)
        for at in sorted(range(len(text)), key=lambda at: (abs(at - differs), -at)):
            if not _could_be(_only(text, kept), [rival]):
                break
            kept.add(at)
    for at in sorted(kept, reverse=True):  # some may have become needless
        if not _could_be(_only(text, kept - {at}), rivals):
            kept.remove(at)
    return kept


def _only(text: str, kept: set[int]) -> str:
    """Return the characters at these places, with an ellipsis for each gap."""
    marked = "".join(each if at in kept else "…" for at, each in enumerate(text))
    return re.sub(" *…[… ]*", "…", marked)


def _could_be(short: str, names: Iterable[str]) -> bool:
    """Return whether a shortened name fits any of these, where an ellipsis stands for anything."""
    pattern = re.sub(r"[*?[]", r"[\g<0>]", short).replace("…", "*")
    return any(fnmatchcase(name, pattern) for name in names)


@cache
def _advance(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1
    unaccented = unicodedata.normalize("NFD", character)[0]
    usual = 0.8 if character.isupper() else 0.68
    return next((width for width, known in _WIDTHS.items() if unaccented in known), usual)
