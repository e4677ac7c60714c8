"""The teleprinter, which turns tape into text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from pegasus.computer.tape.code import CONTROLS, ERASE, FIGURE_SHIFT, FIGURES, LETTER_SHIFT, LETTERS

HEAVY_ASTERISK = "✱"  # what the teleprinter printed for Er [S]

_PRINTS = {
    chr(shift): [
        HEAVY_ASTERISK if code == ERASE else None if code in CONTROLS or each == "\r" else each
        for code, each in enumerate(row)
    ]
    for shift, row in ((FIGURE_SHIFT, FIGURES), (LETTER_SHIFT, LETTERS))
}
_BEFORE_A_SHIFT = re.compile(f"(?=[{''.join(_PRINTS)}])")


class Teleprinter:
    """Remembers its shift, so that a tape can be printed piece by piece as it is punched."""

    def __init__(self, shows_erase: bool = False) -> None:
        """Whatever reads the text passes over Er, so it is shown only if that is asked for."""
        self._erase = HEAVY_ASTERISK if shows_erase else ""
        self._prints = _PRINTS[chr(FIGURE_SHIFT)]

    def resume(self, tape: bytes | bytearray, at: int) -> None:
        """Take the shift that is in force there, without printing all that comes before."""
        letters = tape.rfind(LETTER_SHIFT, 0, at) > tape.rfind(FIGURE_SHIFT, 0, at)
        self._prints = _PRINTS[chr(LETTER_SHIFT if letters else FIGURE_SHIFT)]

    def print(self, characters: Iterable[int]) -> str:
        """The text that these characters print. A line feed ends a line; CR adds nothing."""
        text = []
        for stretch in _BEFORE_A_SHIFT.split(bytes(characters).decode("ascii")):
            self._prints = _PRINTS.get(stretch[:1], self._prints)
            text.append(stretch.translate(self._prints))
        return "".join(text).replace(HEAVY_ASTERISK, self._erase)
