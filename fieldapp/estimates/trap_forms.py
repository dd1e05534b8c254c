"""Which of a project's forms can hold a trap's catch, and its efficiency trials."""

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.form import Form

_OF_A_TRIAL = ("released", "recaptured")


def _preferring_used(project: ProjectFile, forms: list[Form]) -> list[Form]:
    return [form for form in forms if project.records.find(form.name, {}, limit=1)] or forms


def of_catch(project: ProjectFile) -> list[Form]:
    paired = (form for form in project.forms.values() if form.is_own and form.effort_form)
    return _preferring_used(project, list(paired))


def of_trials(project: ProjectFile) -> list[Form]:
    def fits(form: Form) -> bool:
        return all(
            name in form.columns and form.columns[name].kind.is_number for name in _OF_A_TRIAL
        )

    return _preferring_used(project, [f for f in project.forms.values() if f.is_own and fits(f)])


def all_of(project: ProjectFile) -> list[str]:
    catches, trials = of_catch(project), of_trials(project)
    if not (catches and trials):
        return []
    return [*(form.name for form in (*catches, *trials)), *(form.effort_form for form in catches)]
