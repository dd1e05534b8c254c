"""Live work at a wheel or net: the page's current fishing period, and its timers."""

from collections.abc import Container
from dataclasses import dataclass

from fieldapp import clock
from fieldapp.core.project_file import ProjectFile
from fieldapp.errors import FieldappError
from fieldapp.forms import fishing_periods, quotas
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import Between
from fieldapp.forms.values.base import next_number
from fieldapp.forms.values.dates import add_days, clock_time, days_between, long_date, minute_of

_DAYS_LEFT_TURNING = 7


@dataclass(frozen=True)
class FishingTimer:
    text: str
    is_overdue: bool = False


def time_now(effort: Form) -> str:
    """A drift lasts minutes, so its seconds matter."""
    moment = clock.now()
    return f"{moment:%H:%M}" + (
        f":{moment:%S}" if "checks" not in effort.entered and moment.second else ""
    )


def periods_on_day(project: ProjectFile, effort: Form, day: str, site: str | None) -> list[Row]:
    return project.records.find(effort.name, {"date": day, "site": site})


def periods_for_header(project: ProjectFile, effort: Form, header: Row) -> list[Row]:
    """A wheel that is still turning belongs to whichever shift is at it."""
    where = {name: header[name] for name in ("date", "site", effort.unit)}
    found = project.records.find(effort.name, where)
    return [
        s
        for s in found
        if fishing_periods.is_running(s)
        or None in (s["shift"], header["shift"])
        or s["shift"] == header["shift"]
    ]


def current_period(found: list[Row]) -> Row | None:
    return next(filter(fishing_periods.is_running, reversed(found)), found[-1] if found else None)


def is_live(period: Row | None) -> bool:
    """Whether it is fishing at this moment."""
    if period is None or not fishing_periods.is_running(period):
        return False
    days = days_between(period["date"], clock.today())
    return fishing_periods.covers(
        period, days * fishing_periods.MINUTES_PER_DAY + minute_of(f"{clock.now():%H:%M:%S}")
    )


def opening_header(project: ProjectFile, form: Form, day: str, starting: Row) -> Row:
    """Shift and set number start over each day: yesterday evening's must not carry over."""
    where = {"date": day, "site": starting.get("site")}
    fished = current_period(project.records.find(form.effort, where))
    caught = project.records.find(form.name, where, newest_first=True, limit=1)
    if latest := max(
        [*caught, *filter(None, [fished])], key=lambda r: r["entry_order"], default=None
    ):
        return {name: latest[name] for name in (form.unit, "shift")}
    shift = (
        shift_of(project, f"{clock.now():%H:%M}")
        if day == clock.today()
        else next(iter(project.protocol.shifts), None)
    )
    return {"shift": shift} | ({"set_no": "1"} if form.unit == "set_no" else {})


def shift_of(project: ProjectFile, start: str) -> str | None:
    """Within half an hour of a shift's start, the crew at the wheel is that shift's."""
    return quotas.shift_at(project.protocol, clock_time(minute_of(start) + 30))


def next_set(project: ProjectFile, effort: Form, header: Row) -> str:
    sets = [
        s for s in periods_on_day(project, effort, header["date"], header["site"]) if s["set_no"]
    ]
    own = [s for s in sets if s["shift"] == header["shift"]] or sets
    return (own and next_number(own[-1]["set_no"])) or "1"


def with_time_now(effort: Form, period: Row | None, field: str) -> str:
    """The text of `start`, `stop` or `checks` with the current time added. Never overwrites."""
    now, noun = time_now(effort), effort.noun
    if field == "start":
        if period and fishing_periods.is_running(period):
            raise FieldappError(
                f"This {noun} has been running since {period['start']}. Stop it first."
            )
        return now
    if period is None or period["start"] is None:
        raise FieldappError(f"This {noun} has not started. Press F3, or type the start time.")
    if period["stop"]:
        raise FieldappError(
            f"This {noun} stopped at {fishing_periods.describe_stop(period)}. Press F3 to start "
            "the next one."
        )
    return (
        ", ".join(dict.fromkeys((*fishing_periods.check_times(period), now)))
        if field == "checks"
        else now
    )


def require_none_left_turning(project: ProjectFile, effort: Form, header: Row) -> None:
    """For a stop on a page that has no period: the one meant is on an earlier day's page."""
    days = Between(add_days(header["date"], -_DAYS_LEFT_TURNING), header["date"])
    where = {"date": days, "site": header["site"], effort.unit: header[effort.unit]}
    for last in project.records.find(effort.name, where, newest_first=True, limit=1):
        if fishing_periods.is_running(last):
            raise FieldappError(
                f"This {effort.noun} started at {last['start']} on {long_date(last['date'])}. "
                "Press PgUp to go to that day, then F5 to stop it, and enter its fish there."
            )


def stop_date_now(period: Row, started_on: str | None) -> str:
    """For a stop at this moment. `started_on` is the clock's day, if the start was timed by it."""
    days = days_between(started_on or period["date"], clock.today())
    # A period from long ago is being practiced on or corrected, and is not still turning.
    return add_days(period["date"], days) if 0 < days <= _DAYS_LEFT_TURNING else ""


def when_caught(period: Row | None, day: str, time: str | None) -> dict[str, str]:
    """A fish in hand is caught now, and one after midnight is dated the next day."""
    if time is None:
        return {"date": clock.today(), "time": f"{clock.now():%H:%M}"} if is_live(period) else {}
    return (
        {"date": add_days(day, 1)}
        if period and fishing_periods.is_after_midnight(period, time)
        else {}
    )


def with_night_date(
    project: ProjectFile, form: Form, fish: Row, time: str | None
) -> dict[str, str]:
    """The date that a fish has with another time, if it is to stay in its fishing period."""
    if not form.effort or time is None or fish.get("date") is None:
        return {}
    context = project.context(form)
    day = fishing_periods.fishing_date(fish, context) or fish["date"]
    periods = fishing_periods.on_day(fish, context, day)
    if any(fishing_periods.is_after_midnight(period, time) for period in periods):
        return {"date": add_days(day, 1)}
    return {"date": day} if any(fishing_periods.covers(p, minute_of(time)) for p in periods) else {}


def stopped_note(project: ProjectFile, period: Row | None) -> str:
    """For a crew that has come to a later shift, and forgotten to start it."""
    if period is None or period["date"] != clock.today() or not period["stop"]:
        return ""
    now = f"{clock.now():%H:%M}"
    shift = quotas.shift_at(project.protocol, now)
    is_later = not fishing_periods.days_spanned(period) and now > period["stop"]
    if not is_later or shift in (None, period["shift"]):
        return ""
    return f"Fish go to the period that stopped at {period['stop']}. To fish {shift}, press F3"


def timer(
    project: ProjectFile, effort: Form, day: str, site: str | None, stamped_here: Container[str]
) -> FishingTimer:
    """Covers every wheel at the site, since the one that is due may not be on the page."""
    where = {"date": Between(add_days(day, -1), add_days(day, 1)), "site": site, "stop": None}
    limit, now = (
        project.protocol.limits["minutes_between_checks"],
        minute_of(f"{clock.now():%H:%M:%S}"),
    )
    parts, is_overdue = [], False
    for period in filter(fishing_periods.is_running, project.records.find(effort.name, where)):
        name = (
            f"{effort.entered[effort.unit].word} {period[effort.unit] or ''}".strip().capitalize()
        )
        if not is_live(period) and period["id"] not in stamped_here:
            if period["date"] == day:
                parts.append(f"{name} has no stop time")
            else:
                parts.append(f"{name} was not stopped yesterday. For its fish, press PgUp")
                is_overdue |= day == clock.today()
            continue
        minutes = int(
            (now - minute_of(fishing_periods.last_check(period) or ""))
            % fishing_periods.MINUTES_PER_DAY
        )
        since = "the last check" if fishing_periods.check_times(period) else "the start"
        is_due = "checks" in effort.entered and 0 < limit <= minutes
        parts.append(
            f"{name}: {minutes} min since {since}" + (". Check the live box" if is_due else "")
        )
        is_overdue |= is_due
    return FishingTimer("  ·  ".join(parts), is_overdue)
