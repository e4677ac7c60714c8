"""The map of the registers and the drum, and the period's way of writing an address."""

from __future__ import annotations

BLOCK = 8  # words

# Registers, by N [S]. Those not named here read as zero.
ACCUMULATORS = range(8)
P, Q = 6, 7  # the double-length number
HANDSWITCHES = 15
TAPE_CHECKED = 16
TAPE_DIRECT = 17
CONSTANTS = {32: -(1 << 38), 33: 1 << 37, 34: 1 << 28, 35: 1 << 25}  # -1, ½, 2⁻¹⁰, 2⁻¹³
ORDINARY = range(64, 112)  # the computing store: U0 to U5
REGISTERS = 128
STORE_BLOCKS = len(ORDINARY) // BLOCK

# Writing to any other register has no effect [R].
WRITABLE = frozenset([*ACCUMULATORS[1:], *ORDINARY])
SWITCHES = range(20)  # H0 to H19, in digits 0 to 19 [R]

DRUM_WORDS = 8192
DRUM = range(DRUM_WORDS)
ISOLATED = range(7168, 8192)  # [S]; an order's write there has no effect [R]

# In a jump, this bit picks the a-order [S]. So an a-order's address is the N of its register.
A_ORDER = 64


def register_name(n: int) -> str:
    """`1.3` for an ordinary register, and the plain number for any other."""
    return jump_name(n) if n in ORDINARY else str(n)


def jump_name(address: int) -> str:
    """`1.3` for an a-order, and `1.3+` for a b-order [R]."""
    block, position = divmod(address % A_ORDER, BLOCK)
    return f"{block}.{position}" + ("" if address & A_ORDER else "+")


def drum_name(address: int) -> str:
    """`B16.3` for word 3 of drum block 16."""
    return f"B{address // BLOCK}.{address % BLOCK}"
