"""Each module here but `measuring` is a part of tools/benchmark, and has a `figures()`."""
