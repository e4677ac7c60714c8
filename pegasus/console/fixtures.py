"""What the page is told once, because it never changes."""

from __future__ import annotations

from pegasus.computer.machine.order_code import Address
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.tape.code import CONTROLS, FIGURES, LETTERS, checked
from pegasus.console import samples
from pegasus.console.course import exercise_list
from pegasus.console.forms import BLANKS
from pegasus.console.pacing import SPEEDS, USUAL_SPEED
from pegasus.files import LARGEST_FILE
from pegasus.reconstruction.contract import SWITCH_NAMES
from pegasus.reconstruction.flowchart import BOXES, DEPARTURE_TIME, TRAIN_SEARCHING

_MEANINGS_OF_N = {
    Address.REGISTER: "N is a register, which holds n",
    Address.NUMBER: "N is a number",
    Address.PLACES: "N is the places to shift by",
    Address.JUMP: "N is the order to jump to",
    Address.DRUM_WORD: "N and X give a word of the drum",
    Address.DRUM_BLOCK: "N is a block of the drum",
}
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic, KOI8",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "euc_jp": "Japanese, EUC",
    "gbk": "Chinese",
    "cp950": "Chinese, Big5",
    "euc_kr": "Korean",
}
_UNPRINTED = {"\n": "LF", "\r": "CR", " ": "Sp"}


def fixtures() -> dict[str, object]:
    return {
        "speeds": [speed.name for speed in SPEEDS],
        "usual_speed": USUAL_SPEED,
        "switches": SWITCH_NAMES,
        "boxes": {box.label: box.text for box in BOXES},
        "routines": {
            "Train Searching Routine": [box.label for box in TRAIN_SEARCHING],
            "Departure Time Routine": [box.label for box in DEPARTURE_TIME],
        },
        "samples": {
            "job": samples.sample_jobs(),
            "program": samples.sample_programs(),
            "changes": [{"title": "The original"}],
        },
        "exercises": exercise_list(),
        "blanks": BLANKS,
        "code_pages": _CODE_PAGES,
        "largest_upload": LARGEST_FILE,
        "order_code": [
            {
                "code": f"{code:02o}",
                "notation": function.notation,
                "name": function.effect.__name__.replace("_", " "),
                "address": _MEANINGS_OF_N[function.address],
            }
            for code, function in sorted(FUNCTIONS.items())
        ],
        # By the value in register 16, in figure shift and in letter shift.
        "tape_code": [
            [_character(checked(value), shift) for shift in (FIGURES, LETTERS)]
            for value in range(32)
        ],
    }


def _character(code: int, shift: str) -> str:
    return CONTROLS.get(code) or _UNPRINTED.get(shift[code], shift[code])
