import sys
from argparse import ArgumentParser

import typer

from faults.exercises import plant_in_exercises
from faults.orders import plant_in_orders
from faults.program import STRICT, plant_in_program
from faults.sections import SECTIONS
from pegasus.cli.terminal import set_up_streams


def main() -> int:
    parser = ArgumentParser("tools/plant-faults", description="See docs/regression.md.")
    parts = parser.add_subparsers(dest="part", required=True)
    program = parts.add_parser("program", help="in the railway program's machine code")
    program.add_argument("routines", nargs="*", metavar="ROUTINE", help=f"or {' '.join(STRICT)}")
    program.add_argument("--all", action="store_true", help="in every routine")
    orders = parts.add_parser("orders", help="in the Python of the orders")
    orders.add_argument("--sample", type=int, default=60, metavar="N", help="how many to plant")
    orders.add_argument("--seed", type=int, default=1963, metavar="N", help="decides which")
    exercises = parts.add_parser("exercises", help="in the two routines, which are then marked")
    exercises.add_argument("--seed", type=int, default=1963, metavar="N", help="as for mark")
    given = parser.parse_args()

    if given.part == "exercises":
        return int(not plant_in_exercises(given.seed))
    if given.part == "orders":
        if given.sample < 1:
            orders.error("the sample must be 1 or more")
        return int(not plant_in_orders(given.sample, given.seed))
    if unknown := [name for name in given.routines if name not in SECTIONS]:
        program.error(f"there is no routine {unknown[0]!r}: choose from {', '.join(SECTIONS)}")
    return int(not plant_in_program(list(SECTIONS) if given.all else given.routines or STRICT))


if __name__ == "__main__":
    set_up_streams()
    try:
        sys.exit(main())
    except typer.Exit as ending:  # the output could not be written
        sys.exit(ending.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)
