"""JUnit XML, which test runners and gradebooks read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple
from xml.etree import ElementTree

from pegasus.errors import printable, printable_as_is


class JUnitCase(NamedTuple):
    name: str
    fault: Literal["", "failure", "error"]
    lines: Sequence[str]  # that tell of the fault
    message: str = ""  # in place of the first line


def junit_xml(name: str, cases: Sequence[JUnitCase]) -> str:
    counts = {f"{kind}s": sum(it.fault == kind for it in cases) for kind in ("failure", "error")}
    suite = ElementTree.Element("testsuite", name=printable(name), tests=str(len(cases)))
    suite.attrib |= {key: str(count) for key, count in counts.items()}
    for each in cases:
        names = {"classname": printable(name).replace(" ", "."), "name": printable_as_is(each.name)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if each.fault:
            message = printable(each.message or each.lines[0])
            detail = ElementTree.SubElement(case, each.fault, message=message)
            # XML cannot hold control characters. A command has none, and must keep its spaces.
            detail.text = "\n".join(map(printable_as_is, each.lines))
    ElementTree.indent(suite)
    text: bytes = ElementTree.tostring(suite)  # in ASCII, whatever the terminal's encoding
    return '<?xml version="1.0"?>\n' + text.decode()
