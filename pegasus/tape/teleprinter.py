"""The teleprinter, which turns tape into text."""

from __future__ import annotations

from collections.abc import Iterable

from pegasus.tape.code import ERASE, FIGURE_SHIFT, FIGURES, LETTER_SHIFT, LETTERS


class Teleprinter:
    """Remembers its shift, so that a tape can be printed piece by piece as it is punched."""

    def __init__(self) -> None:
        self._symbols = FIGURES

    def print(self, characters: Iterable[int]) -> str:
        """The text that these characters print. A line feed ends a line; CR adds nothing."""
        text = []
        for character in characters:
            if character == FIGURE_SHIFT:
                self._symbols = FIGURES
            elif character == LETTER_SHIFT:
                self._symbols = LETTERS
            elif character != ERASE:
                text.append(self._symbols[character])
        return "".join(text).replace("\r", "")
