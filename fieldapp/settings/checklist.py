"""What there is to set up for a new river, and how far each has come."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldapp.core.project_file import ProjectFile
from fieldapp.core.roles import IS_NEW
from fieldapp.forms.catalog import shared
from fieldapp.forms.values.codes import species_title
from fieldapp.settings import rule_sentence

DONE, TO_DO, OPTIONAL = "done", "to do", "optional"
_MOST_NAMED = 5


class SetupStep(NamedTuple):
    name: str
    state: str
    words: str


def _step(name: str, found: Sequence[str], state: str, advice: str) -> SetupStep:
    more = f", and {len(found) - _MOST_NAMED} more" if found[_MOST_NAMED:] else ""
    words = ("; " if any("," in each or " gets " in each for each in found) else ", ").join(
        found[:_MOST_NAMED]
    ) + more
    return SetupStep(name, DONE, words) if found else SetupStep(name, state, advice)


def steps(project: ProjectFile) -> list[SetupStep]:
    protocol = project.protocol
    is_chosen = "forms" in project.settings()
    has_wire = any(form.sharing for form in project.forms_in_use())
    of_wire = "Only for coded wire tagging"
    rmis = protocol.rmis.project
    return [
        _step(
            "sites",
            list(protocol.sites),
            TO_DO,
            "List each camp, stream and weir, so that a mistyped site is caught.",
        ),
        _step(
            "species",
            list(map(species_title, protocol.species)),
            OPTIONAL,
            "Any species. With only one, no one has to type it.",
        ),
        _step(
            "forms",
            [form.title for form in project.form_pages()] if is_chosen else [],
            TO_DO,
            "Every built-in form is on. Tick the ones that you use, or make your own.",
        ),
        _step(
            "rules",
            [rule_sentence.describe(project, rule) for rule in protocol.rules if rule.say],
            OPTIONAL,
            "Which fish get a tag, scales or a vial, and how often.",
        ),
        _step(
            "goals",
            [f"{goal.label} ({goal.target:,})" for goal in protocol.goals],
            OPTIONAL,
            "Targets for the season or the day.",
        ),
        _step(
            "tag_codes",
            list(map(shared.CODE.show, protocol.tag_codes)),
            OPTIONAL,
            "The codes on your spools of wire." if has_wire else f"{of_wire}.",
        ),
        _step(
            "rmis",
            [f"Agency {rmis.get('agency')}, release location {rmis['location']}"]
            if rmis.get("location")
            else [],
            OPTIONAL,
            f"{of_wire}, when releases are reported.",
        ),
        _step(
            "copy",
            list(project.camp_sites()),
            TO_DO,
            "Do this last. Each camp gets a file that opens ready to type.",
        ),
    ]


def begin(project: ProjectFile) -> None:
    with project.writing():
        project.store.local.set(IS_NEW, True)


def is_under_way(project: ProjectFile) -> bool:
    """In a project that was started in the window, until it has a record."""
    is_new = project.store.local.get(IS_NEW)
    return bool(is_new) and not any(project.records.find(n, {}, limit=1) for n in project.forms)
