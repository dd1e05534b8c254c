"""Progress toward the protocol's goals and schedules."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms import quotas
from fieldapp.forms.catalog import shared
from fieldapp.forms.form import Field, Form, Row
from fieldapp.forms.match import PRESENT, Between, in_season, season_through
from fieldapp.forms.protocol import Goal, SamplingRule, Spool
from fieldapp.forms.rules import counted_column, ordinal
from fieldapp.forms.setting_words import nth_in_words
from fieldapp.forms.values.base import Text
from fieldapp.forms.values.dates import season_of, stat_week
from fieldapp.forms.values.numbers import Count, rounded, show_rounded

COLUMNS = (
    Field("label", "Goal", Text()),
    Field("reached", "So far", Count()),
    Field("target", "Target", Count()),
    Field("remark", "Status", Text()),
)
# A rate calculated from less of the plan than this would swing from day to day.
_ENOUGH_OF_PLAN = 0.05
_ON_PLAN = 0.05


@dataclass(frozen=True)
class GoalProgress:
    """Progress toward one goal. Its fields are the keys under `goals` in `today --json`."""

    label: str
    reached: int
    target: int  # 0 where there is none
    remark: str = ""
    advice: str = ""

    @property
    def figure(self) -> str:
        return f"{self.reached:,} of {self.target:,}" if self.target else f"{self.reached:,}"


def by_day(project: ProjectFile, goal: Goal, days: Between | str) -> dict[str, float]:
    where, reached = {**goal.records.when, "date": days}, Counter[str]()
    for form in goal.forms:
        reached.update(project.records.tally(form, "date", where, goal.records.any_of, goal.add_up))
    return dict(sorted(reached.items()))


def reached(project: ProjectFile, goal: Goal, days: Between | str) -> int:
    return int(rounded(sum(by_day(project, goal, days).values())))


def target(project: ProjectFile, goal: Goal, days: Between) -> int:
    others = (other for other in project.protocol.goals if other.name == goal.less_goal)
    done = sum(reached(project, other, days) for other in others)
    return max(0, math.ceil((goal.target - done) / goal.survival))


def days_due(project: ProjectFile, goal: Goal, days: Between | str) -> set[str]:
    """The days on which a daily goal applies."""
    forms = goal.on_days_of or goal.forms
    return {day for form in forms for day in project.records.distinct(form, "date", {"date": days})}


def planned(goal: Goal, day: str) -> float:
    """Through this day, with its week's number spread evenly over the week."""
    week, days_gone = stat_week(day), date.fromisoformat(day).isoweekday() % 7 + 1
    earlier = sum(number for each, number in goal.by_week.items() if each < week)
    return earlier + goal.by_week.get(week, 0) * days_gone / 7


def counts_valid_tags(project: ProjectFile, goal: Goal) -> bool:
    return goal.add_up == "valid_tagged" and bool(project.form(goal.forms[0]).sharing)


def _goal_progress(project: ProjectFile, goal: Goal, days: Between) -> GoalProgress:
    if goal.each_day:
        due, done = days_due(project, goal, days), by_day(project, goal, days)
        met = sum(rounded(done.get(day, 0)) >= goal.target for day in due)
        return GoalProgress(
            f"{goal.label}: {goal.target:,} a day", met, len(due), "days met the goal"
        )
    latest, remark = project.latest_day(goal.forms, {"date": days}) if goal.by_week else None, ""
    if latest:
        through = sum(number for week, number in goal.by_week.items() if week <= stat_week(latest))
        remark = f"{through:,} planned through week {stat_week(latest)}"
    if counts_valid_tags(project, goal):
        untested = {**goal.records.when, "date": days, "retention": None}
        remark = "Valid tags"
        if waiting := int(project.records.total(goal.forms[0], "tagged", untested)):
            remark += f". {waiting:,} more need a retention test"
    return GoalProgress(
        goal.label, reached(project, goal, days), target(project, goal, days), remark
    )


def season_progress(project: ProjectFile, year: int) -> list[GoalProgress]:
    project = project.in_season(year)
    return [_goal_progress(project, goal, in_season(year)) for goal in project.protocol.goals]


def progress_as_of(project: ProjectFile, day: str) -> list[GoalProgress]:
    """Every goal, schedule, sampling rate and spool, through this day."""
    project, days, found = project.in_season(season_of(day)), season_through(day), []
    for goal in project.protocol.goals:
        if is_elsewhere(project, goal, days):
            continue
        if goal.by_week:
            found.append(_plan_progress(project, goal, day))
        else:
            found.append(_goal_progress(project, goal, days))
    for rule in project.protocol.rules:
        found += (
            _quota_progress(project, rule, day)
            if rule.quota
            else _every_nth_progress(project, rule, day)
        )
    return [*found, *_spools(project, day)]


def is_elsewhere(project: ProjectFile, goal: Goal, days: Between) -> bool:
    """Whether it is another camp's goal, of which this one has done nothing."""
    scope, sites = project.records.scope, goal.records.when.get("site")
    is_others = scope and isinstance(sites, tuple) and not set(sites) & set(scope.sites)
    return bool(is_others) and not reached(project, goal, days)


def _compared_with_plan(done: int, due: int) -> str:
    if done > due:
        return f"{done - due:,} more than the {due:,} planned by today"
    return f"{done:,} of {due:,} planned by today"


def _plan_progress(project: ProjectFile, goal: Goal, day: str) -> GoalProgress:
    done, due = reached(project, goal, season_through(day)), planned(goal, day)
    remark = _compared_with_plan(done, round(due))
    return GoalProgress(
        goal.label, done, goal.target, remark, _rate_advice(project, goal, day, done, due)
    )


def _rule_for_goal(project: ProjectFile, goal: Goal) -> SamplingRule | None:
    wanted = goal.records.when
    for rule in project.protocol.rules:
        is_same_fish = all(
            wanted[name] == v for name, v in rule.fish.when.items() if name in wanted
        )
        gives_it = bool(rule.needs) and rule.needs[0] in wanted and not rule.quota
        if gives_it and is_same_fish and set(rule.forms) & set(goal.forms) and not rule.counted_on:
            return rule
    return None


def _rate_advice(project: ProjectFile, goal: Goal, day: str, done: int, due: float) -> str:
    """The rate that uses up what is left, if the rest of the run keeps to the plan's timing."""
    rule, share = _rule_for_goal(project, goal), due / (sum(goal.by_week.values()) or 1)
    if rule is None or not _ENOUGH_OF_PLAN <= share < 1 or abs(done - due) <= _ON_PLAN * due:
        return ""
    if done >= goal.target:
        return "No tags are left. Stop the rule in Settings, or raise the goal."
    where = {**rule.fish.when, "date": season_through(day)}
    seen = sum(project.records.count(form, where, any_of=rule.fish.any_of) for form in rule.forms)
    to_come, (now, _) = seen * (1 - share) / share, rule.rate_on(day)
    left = goal.target - done
    every = max(1, int(rounded(to_come / left)))
    if not seen or every == now:
        return ""
    rate, in_use = nth_in_words(every), nth_in_words(now)
    is_short = to_come / every > left * (1 + _ON_PLAN)
    return (
        f"Suggested rate: {rate} (now {in_use}). About {show_rounded(to_come)} more fish are "
        f"expected, and {left:,} tags are left."
    ) + (" At that rate the tags would run out early." if is_short else "")


def _title(rule: SamplingRule) -> str:
    return rule.name.replace("_", " ").capitalize()


def rule_title(project: ProjectFile, rule: SamplingRule) -> str:
    """The label of its goal, which the crew knows from Today, or else its own name."""
    own = (g.label for g in project.protocol.goals if _rule_for_goal(project, g) == rule)
    return next(own, _title(rule))


def _given(project: ProjectFile, rule: SamplingRule, days: Between) -> int:
    where = {**rule.fish.when, rule.needs[0]: PRESENT, "date": days}
    return sum(project.records.count(form, where, any_of=rule.fish.any_of) for form in rule.forms)


def quota_of_day(project: ProjectFile, form: Form, rule: SamplingRule, row: Row) -> tuple[int, int]:
    """How many were given on this row's day, and how many are due in all."""
    done = _given(project, rule, Between(row["date"], f"{row['date']}~"))
    return done, done + max(0, quotas.remaining(rule, row, project.context(form)))


def _quota_progress(project: ProjectFile, rule: SamplingRule, day: str) -> Iterator[GoalProgress]:
    quota = rule.quota
    if quota and quota.schedule:
        done = _given(project, rule, season_through(day))
        due = sum(sum(numbers) for each, numbers in quota.schedule.items() if each <= day[5:])
        advice = f"Tag the next {due - done:,} healthy fish to catch up." if done < due else ""
        total = sum(map(sum, quota.schedule.values()))
        yield GoalProgress(_title(rule), done, total, _compared_with_plan(done, due), advice)
    elif quota:
        form = project.form(rule.forms[0])
        row = form.calculate({"date": day, "site": project.site})
        done, due = quota_of_day(project, form, rule, row)
        yield GoalProgress(f"{_title(rule)}: daily quota", done, due, rule.say)


def _every_nth_progress(
    project: ProjectFile, rule: SamplingRule, day: str
) -> Iterator[GoalProgress]:
    """Only the sampled fish are written down, so no check would notice those that are missed."""
    every, since = rule.rate_on(day)
    if not rule.counted_on or not every or not rule.needs:
        return
    days = Between(since, f"{day}~")
    column, word = counted_column(rule, project.forms)
    passed = int(project.records.total(rule.counted_on, column, {**rule.fish.when, "date": days}))
    if passed >= every:
        label = f"{_title(rule)}: every {ordinal(every)}"
        yield GoalProgress(
            label, _given(project, rule, days), passed // every, f"from {passed:,} {word}"
        )


def _spools(project: ProjectFile, day: str) -> Iterator[GoalProgress]:
    """Of each machine's latest code."""
    sheets = project.records.find("cwt_log", {"date": season_through(day)})
    for code in dict.fromkeys({(s["site"], s["machine"]): s["tag_code"] for s in sheets}.values()):
        where = {"tag_code": code, "date": Between(None, f"{day}~")}
        used = int(project.records.total("cwt_log", "injections", where))
        size, label = project.protocol.tag_codes.get(code, Spool()).spool, shared.CODE.show(code)
        if size:
            left = size - used
            remark = f"{left:,} tags left" if left >= 0 else f"{-left:,} over"
            yield GoalProgress(f"Spool {label}, used", used, size, remark)
        else:
            advice = "To see how many are left, enter the spool's size under Settings, Tag codes."
            yield GoalProgress(f"Spool {label}, used", used, 0, "", advice)
