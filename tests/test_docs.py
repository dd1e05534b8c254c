import re
from pathlib import Path

import pytest

from fieldapp.analysis.summaries import SUMMARIES
from fieldapp.cli import fieldapp
from fieldapp.devices.drivers import DRIVERS
from fieldapp.forms.catalog import FORMS

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"))}


def test_every_command_form_and_summary_is_in_the_manual():
    manual = " ".join(PAGES.values())
    wanted = [f"fieldapp {name} " for name in fieldapp.commands]
    wanted += [f"`{name}`" for name in (*FORMS, *SUMMARIES, *DRIVERS)]
    assert [words for words in wanted if words not in manual] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", PAGES[page])
    assert [target for target in targets if not (page.parent / target).exists()] == []
