"""The tutor, which finds the faulty line of an answer, and says only what it has checked."""

from pegasus.course.tutor.tutor import Tutor

__all__ = ["Tutor"]
