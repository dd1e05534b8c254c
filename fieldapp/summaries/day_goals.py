"""The goals that an entry page's records count toward, as they stand on its day."""

from collections.abc import Iterator

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Form
from fieldapp.forms.match import Between, season_through
from fieldapp.forms.protocol import Goal, SamplingRule
from fieldapp.forms.values.dates import add_days, season_of
from fieldapp.summaries import goals
from fieldapp.summaries.goals import GoalProgress


def for_form(project: ProjectFile, form: Form, day: str) -> list[GoalProgress]:
    """The day's own come first."""
    project, names = project.in_season(season_of(day)), {form.name, form.effort}
    own = [
        goal
        for goal in project.protocol.goals
        if names & set(goal.forms) and not goals.is_elsewhere(project, goal, season_through(day))
    ]
    rules = [rule for rule in project.protocol.rules if rule.quota and form.name in rule.forms]
    return [
        *(progress for goal in own for progress in _of_day(project, goal, day)),
        *(progress for rule in rules for progress in _of_quota(project, form, rule, day)),
        *(_of_season(project, goal, day) for goal in own if not goal.each_day and not goal.by_week),
    ]


def _of_day(project: ProjectFile, goal: Goal, day: str) -> Iterator[GoalProgress]:
    if goal.each_day or goal.by_week:
        # From the running total, so that the days add up to the plan.
        by_plan = round(goals.planned(goal, day)) - round(goals.planned(goal, add_days(day, -1)))
        target = goal.target if goal.each_day else max(0, by_plan)
        yield GoalProgress(f"{goal.label}, day", goals.reached(project, goal, day), target)


def _of_quota(
    project: ProjectFile, form: Form, rule: SamplingRule, day: str
) -> Iterator[GoalProgress]:
    last_shift = next(reversed(list(project.protocol.shifts)), None)
    row = form.calculate({"date": day, "site": project.site, "shift": last_shift})
    if project.site is None and (
        latest := project.records.find(form.name, {"date": day}, newest_first=True, limit=1)
    ):
        row["site"] = latest[0]["site"]
    done, due = goals.quota_of_day(project, form, rule, row)
    if due:
        yield GoalProgress(f"{goals.rule_title(project, rule)} quota, day", done, due)


def _of_season(project: ProjectFile, goal: Goal, day: str) -> GoalProgress:
    earlier = Between(season_through(day).minimum, day)
    key = ("goal", repr(goal))
    before = project.records.before_day(day, key, lambda: goals.reached(project, goal, earlier))
    target = goals.target(project, goal, season_through(day))
    return GoalProgress(f"{goal.label}, season", before + goals.reached(project, goal, day), target)
