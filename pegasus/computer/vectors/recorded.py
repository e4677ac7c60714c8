"""The shipped vectors, which tell a broken machine from a broken program."""

from pathlib import Path

from pegasus.computer.machine.control import Engine
from pegasus.computer.vectors.files import read_vectors
from pegasus.computer.vectors.vector import Vector, differences

RECORDED = Path(__file__).with_name("recorded.json")  # made by tools/record_vectors.py


def recorded_vectors() -> list[Vector]:
    return read_vectors(RECORDED.read_text("utf-8"), str(RECORDED))


def wrong_functions(engine: Engine) -> list[int]:
    """Return the sorted codes of the functions that fail a recorded vector."""
    return sorted({each.function for each in recorded_vectors() if any(differences(each, engine))})
