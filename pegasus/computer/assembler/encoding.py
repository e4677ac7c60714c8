"""The second pass: the digits of each order and word."""

from __future__ import annotations

import re
from fractions import Fraction

from pegasus.computer.assembler.names import WORD_VALUES, Names
from pegasus.computer.assembler.program import Location
from pegasus.computer.assembler.syntax import ORDER, SourceError, Statement, evaluate, within
from pegasus.computer.machine.addresses import A_ORDER, BLOCK, DRUM, REGISTERS
from pegasus.computer.machine.order_code import Address
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import (
    COUNTER_MASK,
    HIGHEST,
    LOWEST,
    MODIFIER_SHIFT,
    Order,
    signed,
)
from pegasus.computer.tape.code import checked, encode
from pegasus.errors import InputError, quoted

TEXT_CHARACTERS = 7

_ORDER = re.compile(ORDER)
_NEEDS_MODIFIER = "; a transfer reaches past drum block 127 only with a modifier"
_TOO_LARGE = {
    Address.DRUM_BLOCK: _NEEDS_MODIFIER,
    Address.DRUM_WORD: "; to name a word of the drum, and not a block, leave X out",
    Address.NUMBER: "; a larger number goes in a word of its own",
}


def encode_order(text: str, names: Names) -> Order:
    """`N X F M`. M may be left out, X and F run together, and X left out of 70 and 71."""
    match = _ORDER.fullmatch(text)
    if not match and re.fullmatch("[0-9]+", text):
        raise SourceError(f"cannot read {quoted(text)}: a number begins with + or -")
    if not match and re.fullmatch(r"\S+ [0-7] [0-7]( [0-7])?", text):
        raise SourceError(f"cannot read {quoted(text)}: in N X F M, the function F has two digits")
    if not match:
        raise SourceError(
            f"cannot read {quoted(text)}: an order is N X F M, as in '5.0 1 01 4',"
            " a number begins with + or -, and a comment with ;"
        )
    function = FUNCTIONS.get(int(match[3], 8)) if max(match[3]) < "8" else None
    if function is None:
        raise SourceError(f"the order code has no function {match[3]}")
    m = within(range(8), int(match[4] or 0), "M")
    address = function.address
    if match[2] is None:
        if address is not Address.DRUM_WORD:
            raise SourceError("X is missing: an order is N X F M")
        word = _value(match[1], address, names)
        hint = _NEEDS_MODIFIER if word > 0 else "; to reach back, take from the modifier"
        n, x = divmod(within(range(BLOCK * REGISTERS), word, "the address", hint), BLOCK)
        return Order(n, x, function.code, m)
    on_drum = address in (Address.DRUM_WORD, Address.DRUM_BLOCK)
    n = _value(match[1], Address.DRUM_BLOCK if on_drum else address, names)
    n = within(range(REGISTERS), n, "N", _TOO_LARGE.get(address, ""))
    return Order(n, within(range(8), int(match[2]), "X"), function.code, m)


def encode_word(statement: Statement, names: Names) -> int:
    text = statement.operand
    if statement.kind == ".text":
        return _text(text)
    if statement.kind == ".modifier":
        modifier, _, counter = (part.strip() for part in text.partition(","))
        address = within(DRUM, _value(modifier, Address.DRUM_WORD, names), "the modifier")
        count = _value(counter or "0", Address.NUMBER, names)
        return address << MODIFIER_SHIFT | within(range(COUNTER_MASK + 1), count, "the counter")
    if re.fullmatch(r"[+-][0-9]{1,9}\.[0-9]{1,99}", text):
        if not -1 <= Fraction(text) < 1:
            raise SourceError(f"a fraction must be at least -1.0 and less than +1.0, not {text}")
        return min(round(Fraction(text) * -LOWEST), HIGHEST)
    return signed(within(WORD_VALUES, _value(text, Address.NUMBER, names), "the number"))


def _text(operand: str) -> int:
    """Characters for register 16, the first in the lowest five digits, and a 1 above the last."""
    if not re.fullmatch('"[^"]*"', operand):
        raise SourceError('expected .text "CHARACTERS"')
    try:
        characters = encode(operand[1:-1].replace("\\n", "\n"))
    except InputError as error:
        raise SourceError(error.problems[0].cause) from None
    if len(characters) > TEXT_CHARACTERS:
        raise SourceError(
            f"a word holds {TEXT_CHARACTERS} characters, and this needs {len(characters)}"
            " with its shifts and line ends"
        )
    word = 1
    for character in reversed(characters):
        word = word << 5 | checked(character)
    return word


def _value(expression: str, use: Address, names: Names) -> int:
    def value_of(name: str) -> int:
        meaning = names.lookup(name)
        return meaning if isinstance(meaning, int) else _label_value(name, meaning, use, names)

    return evaluate(expression, value_of)


def _label_value(name: str, at: Location, use: Address, names: Names) -> int:
    """A label has two addresses. It stands for the one that the order needs."""
    if use is Address.DRUM_BLOCK:
        return at.drum_address // BLOCK
    if use is Address.DRUM_WORD or (use in (Address.NUMBER, Address.PLACES) and at.half is None):
        return at.drum_address
    if at.address is None:
        section = names.describe(at.section)
        raise SourceError(f"'{name}' is only on the drum: give {section} a block, such as U5")
    return at.address | A_ORDER if use is Address.REGISTER else at.address
