"""The commands that a page shows are run, and must print what it shows."""

import re

import pytest
from transcripts import ROOT, check_commands


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/lesson.md", "docs/debugger.md", "docs/regression.md", "docs/retiming.md"],
)
@pytest.mark.posix
@pytest.mark.sweep(5)
def test_a_page_shows_what_its_commands_print(pegasus, page):
    check_commands((ROOT / page).read_text("utf-8"))


@pytest.mark.posix
def test_the_course_in_a_terminal(pegasus):
    """A browser test runs the rest of that page."""
    check_commands((ROOT / "docs/course.md").read_text("utf-8").split("## Set an exercise")[0])


def test_the_lesson_fits_80_columns():
    assert max(map(len, (ROOT / "docs" / "lesson.md").read_text("utf-8").splitlines())) <= 80


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]
