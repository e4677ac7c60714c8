"""The names of trains and stations: how they are shown, and how they are matched."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from pegasus.errors import printable


@lru_cache(4096)
def folded(name: str) -> str:
    """Return a key by which names match whatever their capitals, and however accents are stored."""
    return unicodedata.normalize("NFKC", name.casefold())


class Names(dict[int, str]):
    """The names of a timetable's trains, or of its stations, by number."""

    def __init__(
        self,
        names: Mapping[int, str] | None = None,
        unnumbered: Iterable[int] = (),
        in_cells: bool = False,
    ) -> None:
        super().__init__(names or {})
        self.unnumbered = frozenset(unnumbered)  # the file gave only a name, so the number is ours
        self.in_cells = in_cells  # and not only in comments

    def label(self, number: int) -> str:
        """Return `15`, `15 (Flyer)` or `Flyer`, as the file has a number, a name or both."""
        if number in self and number not in self.unnumbered:
            return f"{number} ({self[number]})"
        return self.short(number)

    def short(self, number: int) -> str:
        """Return the name, or the number if there is none."""
        return self.get(number, str(number))

    def as_typed(self, number: int) -> str:
        """Return the number, or the name if the file has only that."""
        return self[number] if number in self.unnumbered else str(number)

    def find(self, text: str, numbers: Collection[int]) -> int | None:
        """Return which of these a user means by a number or a name, if there is just one."""
        if text.isdecimal() and len(text) < 20 and int(text) in numbers:
            return int(text)
        wanted = folded(printable(text))
        named = [each for each, name in self.items() if each in numbers and folded(name) == wanted]
        return named[0] if len(named) == 1 else None
