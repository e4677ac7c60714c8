"""Tape drawn in text, a row of holes to a line."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from pegasus.computer.tape.code import CONTROLS
from pegasus.computer.tape.teleprinter import Teleprinter

# A character that prints nothing, and is no control, is the carriage return.
_UNSEEN = {"\n": "LF", " ": "Sp", "": "CR"}


def draw(characters: Iterable[int], teleprinter: Teleprinter | None = None) -> Iterator[str]:
    """Each row with its value and meaning. The dot is the sprocket hole; where it lies is [C]."""
    teleprinter = teleprinter or Teleprinter()
    for character in characters:
        symbol = teleprinter.print([character])
        meaning = CONTROLS.get(character) or _UNSEEN.get(symbol, symbol)
        holes = f"{character:05b}".replace("0", " ").replace("1", "o")
        yield f"|{holes[:2]}.{holes[2:]}| {character:2}  {meaning}"
