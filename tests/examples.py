"""How many examples a property test tries. The profile, in conftest.py, sets the number."""

from hypothesis import settings


def effort(times):
    """Try this multiple of the profile's number: less if examples are dear, more if faults hide."""
    return settings(max_examples=max(5, round(times * settings().max_examples)))
