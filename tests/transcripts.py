"""Running the commands that a page of the manual shows."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROMPT = "(pegasus) "


def transcripts(text):
    """Each shell command with all that follows it. A debugging session may span several blocks."""
    blocks = re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    for transcript in re.split(r"^\$ ", "".join(blocks), flags=re.MULTILINE)[1:]:
        yield transcript.split("\n", 1)


def shows(shown, printed):
    """Dots at the end of a line stand for anything, and a page may break a long line."""
    pieces = [
        " ".join(piece.split()) for piece in re.split(r"(?:^| )\.\.\.$", shown, flags=re.MULTILINE)
    ]
    return re.fullmatch(".*".join(map(re.escape, pieces)), " ".join(printed.split()))


def check_commands(text):
    """Run the commands in a text, each of which must print what it shows."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    commands = list(transcripts(text))
    assert commands
    for command, shown in commands:
        typed = [
            line.removeprefix(PROMPT) for line in shown.splitlines() if line.startswith(PROMPT)
        ]
        line = command.replace("python tools/run", "pegasus")
        done = subprocess.run(
            line.replace("tools/site", shlex.quote(str(ROOT / "tools/site"))),
            shell=True,
            input="\n".join(typed),
            capture_output=True,
            text=True,
            env=os.environ | {"PATH": path, "COLUMNS": "80"},
        )
        assert shows(shown, done.stdout), f"$ {command}\n{done.stdout}{done.stderr}"
