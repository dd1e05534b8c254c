"""The available printouts, and the request for one. Quick to import, unlike `render`."""

from dataclasses import dataclass

from fieldapp import laptop
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms.catalog import FISH_FORMS, VIAL_FORMS
from fieldapp.summaries.build import all_summaries, summaries_in_use

PAPERS = {"letter": "Letter", "a4": "A4"}
DAY, WEEK, SEASON, ALL_YEARS = "day", "week", "season", "all years"


@dataclass(frozen=True)
class PrintRequest:
    """For one day, or else one season, by default the latest with data."""

    report: str
    day: str | None = None
    year: int | None = None
    blank: bool = False
    paper: str = ""
    records: tuple[str, ...] = ()  # of `read_aloud`: only these
    sites: tuple[str, ...] = ()
    is_own: bool = False  # with no sites: only this laptop's records, as a daily report always is


@dataclass(frozen=True)
class Printout:
    name: str
    title: str
    group: str
    periods: tuple[str, ...] = (DAY, SEASON)  # the usual one first
    forms: tuple[str, ...] = ()  # it is offered where one of these is in use; with none, always
    has_blank: bool = False


_REPORTS, _FORMS, _LABS, _TABLES = "Reports", "Forms", "For the labs", "Tables"
_SEASON_FIRST = (SEASON, DAY)
_OWN = (
    Printout("daily", "Daily report", _REPORTS, (DAY,)),
    Printout("weekly", "Weekly summary", _REPORTS, (WEEK,)),
    Printout("season", "Season summary", _REPORTS, (SEASON,)),
    Printout("problems", "Open problems", _REPORTS, _SEASON_FIRST),
    Printout("read_aloud", "Read-aloud listing", _REPORTS),
    Printout(
        "cwt_summary", "Tagging Summary and Release", _LABS, _SEASON_FIRST, ("cwt_log",), True
    ),
    Printout("fish", "ASL sheets from all forms", _LABS, forms=FISH_FORMS, has_blank=True),
    Printout("scale_cards", "Scale card list", _LABS, _SEASON_FIRST, FISH_FORMS),
    Printout("genetics", "Genetics list", _LABS, _SEASON_FIRST, VIAL_FORMS),
    Printout("bottle_labels", "Bottle labels", _LABS, _SEASON_FIRST, FISH_FORMS, True),
)
OWN_NAMES = tuple(each.name for each in _OWN)


def default_paper_size() -> str:
    chosen = laptop.recall("paper", "letter")
    return str(chosen) if chosen in PAPERS else "letter"


def _all(project: ProjectFile) -> dict[str, Printout]:
    found = {
        name: Printout(
            name,
            form.title,
            _FORMS,
            (DAY, SEASON) if form.is_dated else (ALL_YEARS,),
            (name,),
            True,
        )
        for name, form in project.forms.items()
    }
    for name, summary in all_summaries(project).items():
        found[name] = Printout(name, summary.title, _TABLES, _SEASON_FIRST, summary.forms)
    return found | {each.name: each for each in _OWN}


def find_printout(project: ProjectFile, name: str) -> Printout:
    known = _all(project)
    if name not in known:
        raise FieldappError(f"There is no printout {quoted(name)}. {suggest(name, known)}")
    return known[name]


def available_printouts(project: ProjectFile) -> list[Printout]:
    known = _all(project)
    used = [form.name for form in project.form_pages()]
    own = [each for each in _OWN if not each.forms or set(each.forms) & set(used)]
    others = [known[name] for name in (*used, *(s.name for s in summaries_in_use(project)))]
    listed = dict.fromkeys((*own, *others))
    return sorted(listed, key=lambda each: (_REPORTS, _FORMS, _LABS, _TABLES).index(each.group))
