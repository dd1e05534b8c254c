"""A trap's season, read from whichever forms the project keeps it on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from fieldapp.errors import BadOption, CannotEstimate, counted, quoted, suggest
from fieldapp.estimates import trap_days, trap_forms
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.form import Form, Row
from fieldapp.forms.match import in_season
from fieldapp.forms.values.base import normalize_name
from fieldapp.forms.values.dates import every_day, stat_week
from fieldapp.summaries.day_totals import how_totaled

_STAGE = "stage"


@dataclass
class TrapWeek:
    number: int
    days: int = 0  # of the trapping season
    days_fished: float = 0  # by the effort of a whole day
    catches: list[float] = field(default_factory=list)  # of each day that was fished
    released: float = 0
    recaptured: float = 0

    @property
    def caught(self) -> float:
        return sum(self.catches)


def _form(inputs: EstimateInput, option: str, fitting: Sequence[Form], needs: str) -> Form:
    names = [form.name for form in fitting]
    if not names:
        raise CannotEstimate(f"This needs a form {needs}. The smolt-trap protocol has one.")
    if names[1:] and not inputs.get(option):
        raise BadOption(option, f"Several forms fit. Enter one of: {', '.join(names)}.")
    if (name := inputs.choose(option, names[0])) not in names:
        raise BadOption(option, f"{quoted(name)} is not a form {needs}. {suggest(name, names)}")
    return inputs.project.form(name)


def forms_of(inputs: EstimateInput) -> tuple[Form, Form]:
    """That of the catch, and that of the trials."""
    project = inputs.project
    return (
        _form(
            inputs, "catch", trap_forms.of_catch(project), "that counts fish and has an effort form"
        ),
        _form(
            inputs,
            "trials",
            trap_forms.of_trials(project),
            "with the fields released and recaptured",
        ),
    )


def _rows(inputs: EstimateInput, form: Form) -> list[Row]:
    where: Row = {"date": in_season(inputs.get("year"))}
    where |= {name: inputs.get("species")} if (name := form.field_as("species")) else {}
    return [row | {"form": form.name} for row in inputs.project.records.find(form.name, where)]


def _narrowed(
    inputs: EstimateInput,
    result: EstimateResult,
    option: str,
    name: str,
    count: str,
    tables: Sequence[list[Row]],
) -> None:
    """To one site, stage or gear, since each has an efficiency of its own. The catch is first."""
    fish = Counter[str]()
    for row in (row for row in tables[0] if name in row):
        fish[str(row[name] or "")] += row[count] or 0
    if not fish and not inputs.get(option):
        return
    wanted = inputs.choose(option, max(fish, key=lambda value: fish[value], default=""))
    if normalize_name(wanted) not in map(normalize_name, fish):
        raise BadOption(
            option, f"No catch has the {option} {quoted(wanted)}. {suggest(wanted, fish)}"
        )
    for rows in (rows for rows in tables if rows and name in rows[0]):
        is_own = [normalize_name(str(row[name] or "")) == normalize_name(wanted) for row in rows]
        others = [row for row, own in zip(rows, is_own, strict=True) if not own]
        result.leave_out(others, f"Records with another {option}")
        if blank := sum(row[name] is None for row in others):
            result.warnings.append(
                f"{counted(blank, 'record')} with a blank {option} could not be used. Fill it in."
            )
        rows[:] = [row for row, own in zip(rows, is_own, strict=True) if own]
    if wanted and (len(fish) > 1 or option == _STAGE):
        result.title += f", {wanted}"
    if len(fish) > 1:
        rest = (
            each or "(blank)" for each in fish if normalize_name(each) != normalize_name(wanted)
        )
        result.advice.append(
            f"This is for the {option} {wanted or '(blank)'} only. The catch also has: "
            f"{', '.join(rest)}."
        )


def _add_trials(result: EstimateResult, trials: list[Row], weeks: dict[int, TrapWeek]) -> None:
    unusable = Counter[str]()
    for row in trials:
        week, released, back = weeks.get(stat_week(row["date"])), row["released"], row["recaptured"]
        if not released or back is None:
            reason = "Trials with no number released or recaptured"
        elif not 0 <= back <= released:
            reason = "Trials with an impossible number recaptured"
        elif not (week and week.catches):
            reason = "Trials in a week with no fishing"
        else:
            week.released += released
            week.recaptured += back
            result.use([row], "Efficiency trials")
            continue
        result.leave_out([row], reason)
        unusable[reason] += 1
    result.warnings += [f"{reason} are left out: {count:,}." for reason, count in unusable.items()]


def read_weeks(
    inputs: EstimateInput, result: EstimateResult, form: Form, of_trials: Form
) -> list[TrapWeek]:
    """From the first day fished to the last."""
    how = how_totaled(form)
    tables = [
        _rows(inputs, each) for each in (form, inputs.project.form(how.effort_form), of_trials)
    ]
    for option, name in (("site", "site"), ("stage", _STAGE), ("gear", how.by)):
        if name and (option != "gear" or name != _STAGE):
            _narrowed(inputs, result, option, name, how.count, tables)
    for rows in tables:
        outside = [row for row in rows if not inputs.is_in_dates(row["date"])]
        result.leave_out(outside, "Records before the first day or after the last")
        rows[:] = [row for row in rows if inputs.is_in_dates(row["date"])]
    rows, efforts, trials = tables
    used = (form.name, how.effort_form, of_trials.name)
    for name in (name for name in trap_forms.all_of(inputs.project) if name not in used):
        result.leave_out(_rows(inputs, inputs.project.form(name)), "Records of other forms")
    known = [row for row in rows if row[how.count] is not None and row[how.count] >= 0]
    if unknown := [row for row in rows if row[how.count] is None or row[how.count] < 0]:
        result.leave_out(unknown, "Catch that is blank or negative")
        result.warnings.append(
            f"Catch that is blank or negative is left out: {counted(len(unknown), 'record')}."
        )
    result.use(known, "Catch")
    catch = Counter[str]()
    for row in known:
        catch[row["date"]] += row[how.count]
    if not catch.total():
        raise CannotEstimate(f"{form.title} has no catch of {inputs.subject}. Check both.")
    column = inputs.project.form(how.effort_form).columns[how.effort]
    fished = trap_days.read_days(inputs, result, dict(catch), efforts, column)
    weeks: dict[int, TrapWeek] = {}
    for day in every_day(min(fished), max(fished)):
        week = weeks.setdefault(stat_week(day), TrapWeek(stat_week(day)))
        week.days += 1
        if day in fished:
            week.days_fished += fished[day].fished
            week.catches.append(fished[day].catch)
    _add_trials(result, trials, weeks)
    return list(weeks.values())
