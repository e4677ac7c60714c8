"""Five-hole paper tape: its code, the tape itself, and the teleprinter that prints it."""

from pegasus.tape.tape import Tape
from pegasus.tape.teleprinter import Teleprinter

__all__ = ["Tape", "Teleprinter"]
