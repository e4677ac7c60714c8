"""Campaigns of generated jobs, with shrinking and coverage. See docs/regression.md."""
