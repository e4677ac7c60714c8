"""Record the shipped vectors afresh, after a rule of the machine has been changed on purpose.

Usage: python tools/record_vectors.py, with .venv's Python. See docs/vectors.md.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from random import Random

from faults import ROOT
from faults.orders import ORDERS, Mutant, mutants

from pegasus.computer.machine.addresses import ORDINARY, Q
from pegasus.computer.machine.control import Engine
from pegasus.computer.machine.decoding import PAIRS
from pegasus.computer.machine.orders import FUNCTIONS
from pegasus.computer.machine.words import HIGHEST, Order
from pegasus.computer.vectors.files import RECORDED, write_vectors
from pegasus.computer.vectors.generating import generate
from pegasus.computer.vectors.vector import Initial, Vector, differences, outcome

SEED, COUNT = 1963, 50  # of the written set, from which the vectors are chosen
SAMPLE = 8  # more for each function, for faults that no mutant stands for


def candidates() -> list[Vector]:
    """Return the written set, with an edge case that it lacks, in order of function."""
    order = Order(ORDINARY.start, 1, 0o24, 0).digits()
    initial = Initial({Q: HIGHEST, ORDINARY.start: 1})
    edge = Vector("0.0 1 24: largest quotient", order, initial, outcome(order, initial, Engine()))
    return sorted([*generate(SEED, COUNT), edge], key=lambda vector: vector.function)


@contextmanager
def planted(source: str) -> Iterator[None]:
    """Make the interpreter use this source in place of orders.py, in this process alone."""
    sound = dict(FUNCTIONS)
    try:
        exec(source, {})  # its declarations replace those in FUNCTIONS
        PAIRS.clear()
        yield
    finally:
        FUNCTIONS.update(sound)
        PAIRS.clear()


def killers(mutant: Mutant, vectors: list[Vector]) -> set[int]:
    """Return the indexes of the vectors that fail on a mutant."""
    codes = {each.effect.__name__: code for code, each in FUNCTIONS.items()}
    only = codes.get(mutant.name.partition(":")[0])  # None for a helper, which any may call
    with planted(mutant.source):
        return {
            index
            for index, vector in enumerate(vectors)
            if only in (None, vector.function) and any(differences(vector, Engine()))
        }


def cover(indexes: list[int], kills: list[set[int]]) -> set[int]:
    """Choose greedily among these vectors, until they kill every mutant that any of them can."""
    chosen, alive = set(), [each for each in kills if not each.isdisjoint(indexes)]
    while alive:
        _, best = max((sum(index in each for each in alive), index) for index in indexes)
        chosen.add(best)
        alive = [each for each in alive if best not in each]
    return chosen


def main() -> None:
    vectors = candidates()
    every = mutants((ROOT / ORDERS).read_text("utf-8"))
    kills = [killers(mutant, vectors) for mutant in every]
    chosen: set[int] = set()
    # Function by function, so that a fault in a helper shows in each function that calls it.
    for code, group in groupby(range(len(vectors)), lambda index: vectors[index].function):
        own = list(group)
        chosen |= cover(own, kills) | set(Random(code).sample(own, min(SAMPLE, len(own))))
    RECORDED.write_bytes(write_vectors(vectors[index] for index in sorted(chosen)).encode())

    missed = [mutant for mutant, each in zip(every, kills, strict=True) if not each & chosen]
    for mutant in missed:
        print(f"Not caught: {mutant.name}")
    print(f"{len(chosen)} vectors catch {len(every) - len(missed)} of {len(every)} mutants.")


if __name__ == "__main__":
    main()
