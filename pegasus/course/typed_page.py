"""Text that a student has typed into a web form, which saves it as HTML."""

from __future__ import annotations

from html.parser import HTMLParser


class TypedPage(HTMLParser):
    """The lines that were typed into a web page, and the addresses of its links."""

    _BLOCKS = frozenset(["p", "div", "li", "tr", "pre"])
    _UNTYPED = frozenset(["title", "style", "script", "h1"])

    def __init__(self, html: str) -> None:
        super().__init__()
        self.addresses, self._parts, self._within = list[str](), list[str](), ""
        self._is_preformatted = False
        try:
            # Not `close`, which reads the rest again for each tag that is left open.
            self.feed(f"{html}<p>")
        except AssertionError as error:  # which is how the parser refuses a declaration
            raise ValueError from error
        self._parts.append(self.rawdata.removesuffix("<p>"))
        self.text = "".join(self._parts).replace("\xa0", " ").strip("\n")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.addresses += [value for name, value in attrs if name == "href" and value]
        self._within = tag if tag in self._UNTYPED else self._within
        self._is_preformatted |= tag == "pre"
        if tag == "br":
            self._parts.append("\n")
        elif tag in self._BLOCKS:
            self._end_line()

    def handle_endtag(self, tag: str) -> None:
        self._within = "" if tag == self._within else self._within
        self._is_preformatted &= tag != "pre"
        if tag in self._BLOCKS:
            self._end_line()

    def handle_data(self, data: str) -> None:
        # The page's own indentation would move the numbers of the student's lines.
        is_layout = self._is_at_line_start() and not (self._is_preformatted or data.strip(" \t\n"))
        if not (self._within or is_layout):
            self._parts.append(data.removeprefix("\n") if self._is_at_line_start() else data)

    def _end_line(self) -> None:
        if not self._is_at_line_start():
            self._parts.append("\n")

    def _is_at_line_start(self) -> bool:
        return not self._parts or self._parts[-1][-1:] in ("", "\n")
