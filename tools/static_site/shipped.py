"""The project's own files, by the list in shipped.txt. No other file of a checkout is published."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from environment import ROOT

SHIPPED = Path(__file__).with_name("shipped.txt").read_text("utf-8").splitlines()
PAGE_FOLDER = "pegasus/console/static/"

_NOT_FOR_A_BROWSER = (
    PAGE_FOLDER,
    "pegasus/cli/",
    "pegasus/console/served/",
    "pegasus/course/classes/",
    "tapes/class/",
)
_EXERCISES = "program/exercises"
_COURSE = f"{_EXERCISES}/course.txt"


def package_files(private: Sequence[Path] = ()) -> dict[str, bytes]:
    """Return our package, laid out as in its wheel, less any exercise whose folder is `private`."""
    folders = {folder.resolve() for folder in private}
    wanted = [name for name in _course() if (ROOT / _EXERCISES / name).resolve() not in folders]
    course = [name for name in wanted if is_shipped(name)]
    for name in (each for each in wanted if each not in course):
        advice = f"To add it without its solution, give --exercise {_EXERCISES}/{name}"
        print(f"tools/site: {name} is not shipped, so it is left out. {advice}", file=sys.stderr)

    def is_wanted(name: str) -> bool:
        folder = PurePosixPath(name).parent
        if str(folder.parent) == _EXERCISES:
            return folder.name in course
        return not name.startswith(_NOT_FOR_A_BROWSER)

    files = {name: (ROOT / name).read_bytes() for name in SHIPPED if is_wanted(name)}
    files[_COURSE] = "\n".join(course).encode()
    return {
        name if name.startswith("pegasus/") else f"pegasus/data/{name}": data
        for name, data in files.items()
    }


def is_shipped(exercise: str) -> bool:
    return f"{_EXERCISES}/{exercise}/exercise.toml" in SHIPPED


def _course() -> list[str]:
    return (ROOT / _COURSE).read_text("utf-8").split()
