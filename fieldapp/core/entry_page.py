"""The fields and starting values of an entry page, from its form and the protocol."""

from collections.abc import Iterable
from dataclasses import replace

from fieldapp import laptop
from fieldapp.clock import today
from fieldapp.core import editing, fishing, roles
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError, quoted, suggest
from fieldapp.forms.catalog import adults
from fieldapp.forms.catalog.shared import DATE, SITE
from fieldapp.forms.context import Context
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT, Between, in_season
from fieldapp.forms.protocol import EntrySettings
from fieldapp.forms.values.base import Unreadable, normalize_name
from fieldapp.forms.values.dates import add_days, long_date, season_of


def _page(project: ProjectFile, form: Form) -> EntrySettings:
    return project.protocol.entry.get(form.name, EntrySettings())


def enter_stops(project: ProjectFile, form: Form) -> tuple[str, ...]:
    own = (field.name for field in form.custom_fields if field.is_asked)
    return (*(_page(project, form).ask or form.ask), *own)


def shown_fields(project: ProjectFile, form: Form) -> list[Field]:
    page = _page(project, form)
    later = {field.name for field in adults.FROM_THE_LAB if field in form.fields}
    hidden = ((set(form.hidden) | later) - set(page.show) | set(page.hide)) - set(
        enter_stops(project, form)
    )
    return [field for field in form.fields if field.name not in hidden and field.name != "date"]


def _is_site_to_keep(project: ProjectFile, last: Row) -> bool:
    """Not a blank or mistyped one, nor at the office that of whichever camp came in last."""
    site, listed = last["site"], project.protocol.sites
    if project.site:
        return bool(site) and (not listed or site in listed)
    author = project.log.first_author(last["id"])
    return author is None or author[1] == laptop.name()


def starting_values(project: ProjectFile, form: Form, day: str | None) -> Row:
    """The sticky values: the last record's, or else the laptop's and the protocol's."""
    protocol = project.protocol
    values: Row = {"site": project.site, form.field_as("species"): protocol.only_species}
    values |= _page(project, form).start_with
    where: Row = {"date": in_season(season_of(day))} if day else {}
    before, project = (day, 2**62) if day else None, project.own()
    # A day goes on at the site where it left off, and a new day starts at the laptop's own.
    preferred = [{"date": day}, where | {"site": project.site}] if day and project.site else []
    for among in (*preferred, where):
        if last := project.records.find(
            form.name, among, before=before, newest_first=True, limit=1
        ):
            values |= {field.name: last[0][field.name] for field in form.fields if field.sticky}
            if form.is_dated and not _is_site_to_keep(project, last[0]):
                values["site"] = project.site
            break
    if form.effort:
        # A tally is not the fish that the crew was working up.
        worked = where | {"site": values["site"], "length_mm": PRESENT}
        last = project.records.find(form.name, worked, before=before, newest_first=True, limit=1)
        usual = _page(project, form).start_with.get("species")
        values["species"] = protocol.only_species or (last[0]["species"] if last else usual)
        values |= fishing.opening_header(project, form, day or today(), values)
    if form.has("length_type"):
        # Shown, since a blank would be stored as this all the same.
        values["length_type"] = values.get("length_type") or "METF"
    shown = {field.name for field in shown_fields(project, form)} | set(
        _page(project, form).start_with
    )
    return {name: value for name, value in values.items() if name in shown and value is not None}


def forms_with_drafts(project: ProjectFile, or_header_from: str = "") -> list[str]:
    """Those with a partly typed record, or with just a header typed on a day. The latest last."""
    return [
        name
        for name, draft in project.store.drafts.all().items()
        if name in project.forms
        if not draft.get("is_header") or draft["typed_on"] == or_header_from
    ]


def opening_day(project: ProjectFile) -> str:
    """Today in season. In another year's project, its last day with data."""
    protocol, project = project.protocol, project.own()
    if season_of(today()) == protocol.year:
        return today()
    dated = [form.name for form in project.forms.values() if form.is_dated]
    season = {"date": in_season(protocol.year)}
    main = [name for name in protocol.forms if name in dated][:1]
    latest = project.latest_day(main, season) or project.latest_day(dated, season)
    return latest or f"{protocol.year}-{protocol.season[0].replace('02-29', '02-28')}"


def neighboring_day(
    project: ProjectFile, forms: Iterable[Form], day: str, forward: bool
) -> str | None:
    """The nearest other day on which one of these forms has records."""
    where = {"date": Between(add_days(day, 1)) if forward else Between(None, day)}
    own = project.own().records
    days = [
        row["date"]
        for form in forms
        if form.is_dated
        for row in own.find(form.name, where, newest_first=not forward, limit=1)
    ]
    return (min if forward else max)(days, default=None)


def read_day(project: ProjectFile, text: str, year: int | None = None) -> str:
    try:
        day = DATE.kind.read(text, project.parse_options(year))
    except Unreadable as cause:
        raise FieldappError(f"Date: {cause}") from None
    if day is None:
        raise FieldappError(f"Date: {quoted(text)} is not a date. Enter it like 2022-08-03.")
    return str(day[""] if isinstance(day, dict) else day)


def read_site(project: ProjectFile, text: str | None) -> str | None:
    """With nothing given, this laptop's."""
    try:
        return project.site if text is None else SITE.kind.read(text, project.parse_options())
    except Unreadable as cause:
        raise FieldappError(f"Site: {cause}") from None


def read_sites(project: ProjectFile, texts: Iterable[str]) -> tuple[str, ...]:
    """Sites that are in the protocol, this laptop's or in a record, however they are spelled."""
    sites = [site for text in texts if (site := read_site(project, text))]
    listed = known_sites(project) if sites else []
    known = {normalize_name(site): site for site in listed}
    for site in sites:
        if normalize_name(site) not in known:
            raise FieldappError(
                f"No record is from the site {quoted(site)}. {suggest(site, known.values())}"
            )
    return tuple(site if site in listed else known[normalize_name(site)] for site in sites)


def known_sites(project: ProjectFile) -> list[str]:
    dated = (form.name for form in project.forms.values() if form.is_dated)
    used = {site for name in dated for site in project.records.distinct(name, "site", {})}
    return list(
        dict.fromkeys(
            (*project.protocol.sites, *sorted(used), *project.camp_sites(), *project.role.sites)
        )
    )


def clock_warning(project: ProjectFile) -> str:
    """A laptop whose clock battery has died wakes up years ago."""
    last, year = project.log.last_stored(), project.protocol.year
    is_behind = last and last[:10] > add_days(today(), 1)
    if is_behind or (season_of(today()) < year - 1 and not project.protocol.is_demo):
        since = (
            f"the last save, on {long_date(str(last)[:10])}" if is_behind else f"the {year} season"
        )
        return f"This laptop's clock says {long_date(today())}, which is before {since}. Check it."
    return ""


def season_warning(project: ProjectFile, day: str, at_opening: bool) -> tuple[str, int | None]:
    """A warning when entry seems to be going to the wrong year, and the season to offer."""
    year, now = project.protocol.year, season_of(today())
    if season_of(day) != year:
        words = f"This day is in {season_of(day)}, but the current season is {year}."
        return f"{words} Check the date before entering anything.", season_of(day)
    if now > year and not project.protocol.is_demo and at_opening:
        return f"This is the {year} season, and this laptop says that it is {now}.", now
    return "", None


def offered_texts(
    project: ProjectFile, context: Context, texts: editing.Texts, typed: set[str]
) -> dict[str, str]:
    """The suggested numbers of a new record, for wherever nothing has been typed."""
    form, protocol = context.form, project.protocol
    values = editing.parse_values(project, form, texts)
    follows = {
        name
        for name in form.complete(form.calculate(values), protocol)
        if name in form.header and not form.entered[name].sticky
    }
    own = {
        n: t
        for n, t in texts.items()
        if n in typed or n in ("date", "time") or form.entered[n].sticky
    }
    row = form.calculate(editing.parse_values(project, form, own))
    row |= roles.camp_mark(project.role, row.get("site"))
    offered = form.offer(row, context.of(row)) | {
        n: form.complete(row, protocol)[n] for n in follows
    }
    # 150.122-34 typed under Radio says what the pulse code is, whichever would have come next.
    offered |= {name: row[name] for name in offered.keys() - own.keys() if row[name] is not None}
    return {
        name: form.entered[name].show(value)
        for name, value in offered.items()
        if name not in typed and (name in texts or name in form.implied)
    }


def validate_with_offers(
    project: ProjectFile,
    form: Form,
    texts: editing.Texts,
    typed: set[str],
    context: Context | None = None,
) -> editing.Validation:
    """Validate a new record, with suggested numbers filled in where nothing has been typed."""
    # Another camp's numbers come off its own cards, tags and vials.
    own = replace(project.context(form), records=project.editable().records)
    offers = offered_texts(
        project, replace(own, unsaved=context.unsaved) if context else own, texts, typed
    )
    validation = editing.validate(project, form, dict(texts) | offers, context=context)
    validation.offers = offers
    return validation
