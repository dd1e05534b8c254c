"""Matching each lab result to one fish, and writing it there."""

from dataclasses import dataclass

from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.forms.catalog import lab_results
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import in_season
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import season_of

APPLIED, AS_IT_WAS, NOT_APPLIED = "applied", "already there", "not applied"


@dataclass(frozen=True)
class LabMatch:
    status: str
    result: str
    remark: str


def _by_card(project: ProjectFile, result: Row, year: int) -> list[tuple[Form, Row]]:
    """A site or species that the lab leaves out matches any."""
    position = result["fish_no"] if result["position"] is None else result["position"]
    season = season_of(result["date"]) if result["date"] else result["year"] or year
    where = {name: result[name] for name in ("species", "card") if result[name]}
    where |= {"date": in_season(season), "card_position": position}
    found = project.context(project.form("asl")).adults(where) if position is not None else []
    site = normalize_name(result["site"] or "")  # labs often write in capitals
    return [
        (form, fish) for form, fish in found if site in ("", normalize_name(fish["site"] or ""))
    ]


def apply(
    project: ProjectFile, batch: Batch, form: Form, result: Row, year: int | None = None
) -> LabMatch:
    assert form.for_fish
    is_age = form is lab_results.AGES
    named = [
        form.entered[name]
        for name in (
            ("site", "species", "card", "position", "fish_no") if is_age else form.names_record[:1]
        )
    ]
    what = ", ".join(
        f"{f.word} {f.show(result[f.name])}".strip() for f in named if result[f.name] is not None
    )
    found = (
        _by_card(project, result, year or project.protocol.year)
        if is_age
        else lab_results.sampled(result, project.context(form))
    )
    if len(found) != 1:
        which = "; ".join(each.describe(fish) for each, fish in found[:3])
        is_vague = is_age and not (result["site"] and result["species"])
        remedy = ", so enter its site and species" if is_vague else ""
        return LabMatch(
            NOT_APPLIED,
            what,
            f"It matches {len(found)} fish{remedy}: {which}" if found else "It matches no fish",
        )
    (its_form, fish), findings = found[0], form.for_fish(result, project.context(form))
    changes = {name: value for name, value in findings.items() if fish[name] != value}
    if not changes:
        return LabMatch(
            AS_IT_WAS if findings else NOT_APPLIED, what, "" if findings else "It has no result"
        )
    batch.edit(fish["id"], changes, "lab result")
    parts = (
        _in_words(its_form.entered[name], fish[name], value) for name, value in changes.items()
    )
    return LabMatch(APPLIED, what, "; ".join(parts))


def _in_words(field: Field, old: object, new: object) -> str:
    was = "" if old is None else f"{field.show(old)} → "
    return f"{field.label} {was}{field.show(new) or 'blank'}"
