"""Exercises, and the marking of answers to them. See docs/course.md."""
