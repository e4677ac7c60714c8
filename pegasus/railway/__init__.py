"""Timetables, the reference model, operating the machine for a job, and the cross-check."""
