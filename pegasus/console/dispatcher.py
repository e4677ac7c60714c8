"""All that the page can ask for, and when the machine runs. It has no threads and no network.

A transport gives it each request, and calls `work` in between. There are two: served/ for
`pegasus console`, and in_browser.py for the static site.
"""

from __future__ import annotations

import inspect
import json
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple
from urllib.parse import parse_qs

from pegasus.computer.debugger.debugger import CommandError
from pegasus.console import pictures, uploads
from pegasus.console.course import task_html
from pegasus.console.desk import Desk
from pegasus.console.downloads import DOWNLOADS
from pegasus.console.fixtures import fixtures
from pegasus.console.frames import Frame, changes, frame, settings
from pegasus.console.pacing import TICK
from pegasus.context import Question, file_context
from pegasus.errors import InputError, OptionError, Problem, printable
from pegasus.files import LARGEST_FILE

FRAME_GAP = 1 / 15  # the least seconds between frames
_DRAWING_SHARE = 0.1  # the most of the time that frames may take from a run flat out
_OUR_FAULT = "The console has met a fault of its own. Press START."

_COMMANDS = {"start", "run", "stop", "move_switches", "inhibit", "speed", "monitor", "cross_check"}
_COMMANDS |= {"step", "run_to", "go_to", "toggle_breakpoint", "set_breakpoints"}
_COMMANDS |= {"load", "reset", "start_if_spent", "run_to_file", "run_to_line", "mark"}


class Reply(NamedTuple):
    """As in HTTP."""

    body: bytes
    kind: str = "text/plain"
    status: int = 200


TOO_LARGE = Reply(f"The limit is {LARGEST_FILE >> 20} MB.".encode(), status=413)


class _BadRequest(Exception):
    """One that our own page would never make."""


class Dispatcher:
    def __init__(self, publish: Callable[[Frame], None]) -> None:
        self.desk = Desk()
        self._publish = publish
        self._stale = self._with_story = True
        self._ticked: float | None = None  # while the machine is busy
        self._last_frame = self._next_frame = time.monotonic()

    def answer(self, target: str, body: bytes = b"") -> Reply:
        """`target` is a path and a query, such as `chart/graph?width=800&height=300&along=0`."""
        if len(body) > LARGEST_FILE:
            return TOO_LARGE
        path, _, query = target.partition("?")
        try:
            return self._route(path.split("/"), parse_qs(query), body)
        except _BadRequest as error:
            return Reply(str(error).encode(), status=400)
        except CommandError as error:  # in place of a file or a picture
            return _json({"problems": [asdict(Problem("", None, str(error)))]})
        except Exception:
            traceback.print_exc()
            return Reply(_OUR_FAULT.encode(), status=500)

    def _route(self, path: list[str], lists: dict[str, list[str]], body: bytes) -> Reply:
        query = {key: values[-1] for key, values in lists.items()}
        match path:
            case ["fixtures"]:
                return _json(fixtures())
            case ["task"]:
                return _json({"html": task_html(query.get("exercise", ""))})
            case ["frame"]:
                return _json(frame(self.desk, with_story=not self.desk.flat_out))
            case ["command", name] if name in _COMMANDS:
                return self._changing(_bound(getattr(self.desk, name), body))
            case ["proofread"]:
                return _json(_attempt(_bound(self.desk.proofread, body)))
            case ["upload"]:
                upload = _upload(query, lists.get("sheet", []), body)
                return self._open(upload, query.get("encoding"))
            case ["download", name] if name in DOWNLOADS:
                return Reply(DOWNLOADS[name](self.desk), "application/octet-stream")
            case ["chart", name] if name in pictures.NAMES:
                width, height, along = (_whole(query, key) for key in ("width", "height", "along"))
                size = min(max(width, 300), 2000), min(max(height, 160), 1200)
                return Reply(pictures.chart(self.desk, name, size, along), "image/svg+xml")
        return Reply(b"Not Found", status=404)

    def _open(self, upload: uploads.Upload, encoding: str | None) -> Reply:
        """Open a file. The reply has its place and the other boxes, even if it does not read."""
        try:
            place = uploads.place_of(upload, self.desk)
        except InputError as error:
            return _json({"problems": [asdict(each) for each in error.problems]})
        others = [box for box in upload.boxes if box != place] if place in upload.boxes else []
        action = partial(uploads.open_upload, upload, place, self.desk)
        return self._changing(action, encoding, place=place, others=others)

    def _changing(
        self, action: Callable[[], object], encoding: str | None = None, **extra: object
    ) -> Reply:
        self._changed()
        before, answer = settings(self.desk), _attempt(action, encoding)
        return _json(answer | extra | {"changes": changes(before, settings(self.desk))})

    def work(self) -> float | None:
        """Do one short slice. Gives the seconds until the next is due, or None if none is."""
        desk = self.desk
        try:
            self._run()
            if self._stale and time.monotonic() >= self._next_frame:
                self._show()
        except Exception:  # a fault of ours must not leave the page waiting for ever
            traceback.print_exc()
            self._stale = desk.notice != _OUR_FAULT  # it may be the frame that fails
            desk.give_up(_OUR_FAULT)
        if desk.flat_out or desk.side_work:
            return 0
        if desk.busy:
            return TICK
        return max(0, self._next_frame - time.monotonic()) if self._stale else None

    def _changed(self) -> None:
        """A key's effect is shown soon, however long the next frame was to be put off."""
        self._stale = True
        self._next_frame = self._last_frame + FRAME_GAP

    def _run(self) -> None:
        desk, now = self.desk, time.monotonic()
        if desk.busy and self._ticked is not None:
            before = desk.debugger.timeline.now
            desk.tick(now - self._ticked)
            self._stale |= desk.debugger.timeline.now != before
            if not desk.busy:
                self._changed()
        self._ticked = now if desk.busy else None
        for work in desk.side_work:
            self._stale |= work.advance()

    def _show(self) -> None:
        desk, began = self.desk, time.monotonic()
        # Flat out, nobody could read the story. And a stop should show before the story is ready.
        with_story = not desk.flat_out and self._with_story
        self._publish(frame(desk, with_story))
        self._with_story = not desk.flat_out
        self._stale = self._with_story and not with_story
        rest = (time.monotonic() - began) / _DRAWING_SHARE if desk.flat_out else 0
        self._last_frame, self._next_frame = began, began + max(FRAME_GAP, min(rest, 1))


def _bound(function: Callable[..., object], body: bytes) -> Callable[[], object]:
    """Bind a function to JSON, which must have its own parameters, of their own types."""
    parameters = inspect.signature(function, eval_str=True).parameters.values()
    wanted = {
        each.name: getattr(each.annotation, "__origin__", each.annotation) for each in parameters
    }
    with suppress(ValueError, AttributeError, TypeError, RecursionError):
        given: dict[str, Any] = json.loads(body or b"{}")
        texts = all(isinstance(each, str) for each in given.get("form", {}).values())
        lists = (each for each in given.values() if isinstance(each, list))
        numbers = all(isinstance(number, int) for each in lists for number in each)
        if texts and numbers and {name: type(value) for name, value in given.items()} == wanted:
            return partial(function, **given)
    raise _BadRequest(f"Expected JSON with: {', '.join(wanted) or 'nothing'}.")


def _whole(query: dict[str, str], key: str) -> int:
    try:
        return int(query[key])
    except (KeyError, ValueError):
        raise _BadRequest(f"Expected a whole number for {key}.") from None


def _upload(query: dict[str, str], sheets: list[str], body: bytes) -> uploads.Upload:
    """The body is the form's timetable, of `skip` bytes, and then the file."""
    skip, box = _whole({"skip": "0"} | query, "skip"), query.get("box", "")
    name, timetable = printable(query.get("name", "file"))[:100], body[:skip]
    beside, text = query.get("beside", "job"), timetable.decode(errors="replace")
    return uploads.Upload(body[skip:], name, box, beside, text, query.get("rows", ""), sheets)


def _attempt(action: Callable[[], object], encoding: str | None = None) -> dict[str, object]:
    """Do something, and return any dict that it gives, with every error, warning and question."""
    answer, warnings, asked = dict[str, object](), list[Problem](), dict[str, object]()

    def ask(question: Question) -> str:
        asked["question"] = question._asdict()
        return ""  # the page has controls for it

    try:
        with file_context(warn=warnings.append, ask=ask, encoding=encoding, in_browser=True):
            if isinstance(result := action(), dict):
                answer = result
    except InputError as error:
        answer = {"problems": [asdict(each) for each in error.problems], **asked}
    except (CommandError, OptionError) as error:
        answer = {"problems": [asdict(Problem("", None, str(error)))]}
    return answer | {"warnings": [asdict(each) for each in warnings]}


def _json(value: object) -> Reply:
    return Reply(json.dumps(value).encode(), "application/json")  # escapes any odd character
