"""A teacher's exercise as a site has it: with the expected printouts, and without the solution.

Only the build that wrote such a file reads it, so it has no version.
"""

from __future__ import annotations

import json

from pegasus.course.cases import Case
from pegasus.course.exercise import Exercise, Recorded, Source
from pegasus.course.trial import Trial


def read_published(text: str) -> Exercise:
    whole = json.loads(text)
    listed, generated = (
        {Case(**each["case"]): Trial(**each["trial"]) for each in whole.pop(key)}
        for key in ("cases", "generated")
    )
    solution = Recorded(whole.pop("words"), [*generated], listed | generated)
    start = Source("start.peg", whole.pop("start"))
    return Exercise(**whole, start=start, solution=solution, cases=[*listed])
