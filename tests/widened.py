"""Comparing a report with one from a release whose 95% intervals were too narrow."""

OUTWARDS = {"share_low": -1, "difference_low": -1, "share_high": 1, "difference_high": 1}


def narrowed(old, new, key=None):
    """Return `new`, with the old end of an interval wherever the new end is no further in."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: narrowed(old.get(name), value, name) for name, value in new.items()}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(narrowed, old, new))
    if key in OUTWARDS and not {old, new} & {None, ""}:
        return old if (float(new) - float(old)) * OUTWARDS[key] >= 0 else new
    return new
