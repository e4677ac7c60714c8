"""The common reasons for which a planted fault survives, found from the program itself."""

from __future__ import annotations

from collections.abc import Collection
from itertools import pairwise
from operator import or_

from faults.cases import good_jobs
from faults.planting import Planted
from pegasus.checking.campaign.listing import orders_of
from pegasus.computer.debugger.breakpoints import Breakpoint, TriggerSet
from pegasus.computer.debugger.symbols import place_of
from pegasus.computer.machine.order_code import Address
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import DIGITS, MODIFIER_SHIFT, Order
from pegasus.reconstruction.program import RailwayProgram
from pegasus.reconstruction.tapes import preloaded_operator

_LOAD_TO_ADD = {(0o00, 0o01), (0o00, 0o06), (0o40, 0o41), (0o40, 0o46)}
_REVERSED = {(0o03, 0o04), (0o43, 0o44)}
_MAKE_A_MODIFIER = (1 << DIGITS - MODIFIER_SHIFT) - 1  # the digits that a shift up to it keeps


def common_reasons(program: RailwayProgram, survivors: Collection[Planted]) -> dict[str, str]:
    listed = orders_of(program)
    orders = {(each.at.section, each.at.address): each.order for each in listed}
    following = {each.name: after.order for each, after in pairwise(listed)}
    loads = [each for each in survivors if (each.listed.order.f, each.order.f) in _LOAD_TO_ADD]
    held, reasons = _held(program, loads), {}
    for fault in survivors:
        sound, slip, after = fault.listed.order, fault.order, following.get(fault.listed.name)
        address, moved = FUNCTIONS[sound.f].address, slip.n != sound.n
        lands_on = orders.get((fault.listed.at.section, slip.n))
        if address is Address.JUMP and moved and lands_on == Order(sound.n, 0, 0o60):
            reason = "It lands on a jump to the right place, such as follows each stop."
        elif address is Address.REGISTER and (sound.n, slip.n) == (0, 127):
            reason = "Register 127 is unused, and reads as zero just as X0 does."
        elif (sound.f, slip.f) in _REVERSED and after and after.f in (0o60, 0o61):
            reason = "The subtraction is reversed, and the next order only tests for zero."
        elif held.get(fault) == 0:
            reason = "It adds in place of loading, and in every good job the accumulator is zero."
        elif sound.f == 0o40 and not held.get(fault, 1) & _MAKE_A_MODIFIER:
            reason = (
                "It adds to an old link, which is lost when the new is shifted to be a modifier."
            )
        else:
            continue
        reasons[fault.name] = reason
    return reasons


def _held(program: RailwayProgram, loads: list[Planted]) -> dict[Planted, int]:
    """Every digit that each one's accumulator is seen to have, as the sound program comes to it."""
    points = {
        place: Breakpoint("", [place]) for each in loads if (place := place_of(each.listed.at))
    }
    seen = {place: [0] * 8 for place in points}
    trigger_set = TriggerSet(points.values())
    for job in good_jobs() if loads else ():
        operator = preloaded_operator(job, program)
        while (pause := trigger_set.run(operator, 2**62)) and not pause.stop:
            digits, now = seen[operator.machine.place], operator.machine.state.registers
            digits[:] = map(or_, digits, now)
    return {
        each: seen[place][each.order.x] for each in loads if (place := place_of(each.listed.at))
    }
