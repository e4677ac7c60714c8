"""Source text to words, listings and program tapes, and back. See docs/assembler.md."""

from pegasus.assembler.assemble import assemble, assemble_text
from pegasus.assembler.program import Program

__all__ = ["Program", "assemble", "assemble_text"]
