"""A teacher's exercises, which go on the site with their printouts and never their solutions."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from environment import VENV, python_in, set_up

from static_site.packages import BuildError
from static_site.shipped import is_shipped

_RECORDER = Path(__file__).with_name("record_exercise.py")


def published(folders: Sequence[Path]) -> dict[str, bytes]:
    """Return the files to add. Running a solution needs the package, so that is set up."""
    names, files = [folder.resolve().name for folder in folders], {}
    for number, (folder, name) in enumerate(zip(folders, names, strict=True)):
        if names.count(name) > 1:
            raise BuildError(f"two exercises are called {name}: rename one's folder.")
        set_up()
        command = [str(python_in(VENV)), "-P", str(_RECORDER), str(folder)]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if done.returncode:
            raise BuildError(f"the exercise in {folder} cannot go on the site.")
        if is_shipped(name):
            print(f"tools/site: {folder} takes the place of the shipped {name}.", file=sys.stderr)
        files[f"pegasus/data/published/{number:04}.json"] = done.stdout
    return files
