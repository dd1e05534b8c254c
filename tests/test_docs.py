import re
from pathlib import Path

import pytest

from fieldapp import Project
from fieldapp.cli import fieldapp
from fieldapp.devices.drivers import DRIVERS
from fieldapp.forms.catalog import FORMS
from fieldapp.summaries.catalog import SUMMARIES
from tools import field_reference

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))}


def test_every_command_form_and_summary_is_in_the_manual():
    manual = " ".join(PAGES.values())
    wanted = [f"fieldapp {name} " for name in fieldapp.commands]
    wanted += [f"`{name}`" for name in (*FORMS, *SUMMARIES, *DRIVERS)]
    assert [words for words in wanted if words not in manual] == []


def test_the_page_of_fields_is_current():
    assert PAGES[field_reference.PAGE] == field_reference.page(), "python -m tools.field_reference"


def test_the_whole_python_api_is_in_the_manual():
    public = [name for name in vars(Project) if not name.startswith("_")]
    page = PAGES[ROOT / "docs/python.md"]
    assert [name for name in public if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_contents_list_every_page():
    listed = re.findall(r"\]\((.+?)\)", PAGES[ROOT / "docs/index.md"])
    assert {"index.md", *listed} == {path.name for path in ROOT.glob("docs/*.md")}


def anchors(path):
    headings = re.findall(r"^#+ (.+)", PAGES.get(path, ""), re.MULTILINE)
    return {"", *(re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", PAGES[page]):
        target = (page.parent / name).resolve() if name else page
        assert target.exists() and anchor in anchors(target), (name, anchor)
