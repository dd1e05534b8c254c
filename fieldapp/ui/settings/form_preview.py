"""The lower part of the form designer: how the form is totaled, and how it will look."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from fieldapp.clock import today
from fieldapp.forms import parsing
from fieldapp.forms.context import Context, NoRecords
from fieldapp.forms.form import Form
from fieldapp.forms.own_forms import GROUPING_TYPES
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.values.base import ParseOptions
from fieldapp.settings.form_draft import FORMULA, FormDraft
from fieldapp.ui.settings.trial_row import TrialRow
from fieldapp.ui.widgets import (
    Notice,
    Picker,
    card,
    hbox,
    scroll_area,
    vbox,
    with_mnemonic,
    wrap_layout,
)
from fieldapp.ui.widgets.editors import Editor

_INVITATION = "Preview: type in these boxes to try the form. Nothing here is saved."


class TotalsBoxes(QWidget):
    changed = Signal()

    def __init__(self, draft: FormDraft) -> None:
        super().__init__()
        self._draft = draft
        self.pickers = Picker(), Picker(), Picker()
        captions = ("Number of &fish", "Total &by", "&Effort, for CPUE")
        self.setLayout(hbox(*map(with_mnemonic, captions, self.pickers), None, gap=14))
        for picker in self.pickers:
            picker.setMaximumWidth(self.fontMetrics().horizontalAdvance("0") * 32)
            picker.currentIndexChanged.connect(self._choose)

    def _choose(self) -> None:
        count, by, effort = (picker.currentData() for picker in self.pickers)
        form, _, column = effort.partition(" ")
        self._draft.keys |= {"count": count, "by": by, "effort_form": form, "effort": column}
        self.changed.emit()

    def show_options(self) -> None:
        draft, (count, by, effort) = self._draft, self.pickers
        none = {"": "None"}
        for picker, key, types in (
            (count, "count", ("whole", FORMULA)),
            (by, "by", GROUPING_TYPES),
        ):
            labels = {each.name: each.label for each in draft.fields if each.type in types}
            if draft.keys.get(key) not in labels:
                draft.keys.pop(key, None)
            picker.set_options(none | labels, draft.keys.get(key, ""))
        forms = (f for f in draft.project.forms_in_use() if f.is_dated and f.name != draft.name)
        efforts = {
            f"{form.name} {column.name}": f"{form.title}: {column.label}"
            for form in forms
            if form.is_own or form.totaling is None
            for column in (*form.fields, *form.calculated)
            if column.kind.is_number
            and (form.is_own or column.name in ("hours", "minutes", "effort"))
        }
        chosen = f"{draft.keys.get('effort_form', '')} {draft.keys.get('effort', '')}".strip()
        effort.set_options(none | ({chosen: chosen} if chosen else {}) | efforts, chosen)
        effort.setEnabled(bool(chosen or draft.keys.get("count")))


class FormPreview(QWidget):
    """The real entry boxes, with the form's own checks and formulas."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Form, Protocol] | None = None
        self.header, self.row, self.notice = TrialRow(), TrialRow(), Notice(lines=1)
        area = scroll_area(wrap_layout(vbox(self.header, self.row, None, gap=4)))
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setFixedHeight(self.fontMetrics().height() * 10)
        self.setLayout(vbox(card(vbox(self.notice, area, gap=2), is_tight=True)))
        for boxes in (self.header, self.row):
            boxes.changed.connect(self._check)

    def editors(self) -> list[Editor]:
        return [*self.header.editors.values(), *self.row.editors.values()]

    def show_form(self, form: Form, protocol: Protocol) -> None:
        self._shown, how = (form, protocol), ParseOptions(protocol, protocol.year)
        above = ("date", *form.header)
        self.header.show_fields([form.entered[name] for name in above], how)
        names = dict.fromkeys((*form.paper, "comments"))
        self.row.show_fields([form.columns[n] for n in names if n not in above], how, form.ask)
        self._check()

    def _check(self) -> None:
        assert self._shown
        (form, protocol), texts = self._shown, self.header.texts() | self.row.texts()
        parsed = parsing.parse(form, texts, lambda name: ParseOptions(protocol, protocol.year))
        row = form.calculate(parsed.values | {"date": parsed.values["date"] or today()})
        for column in form.calculated:
            self.row.editors[column.name].set_text(column.show(row[column.name]))
        context = Context(form, protocol.all_forms, protocol, NoRecords(), today())
        problems = [
            *parsed.failures.values(),
            *(p for check in form.checks for p in check(row, context)),
        ]
        problems = [p for p in problems if p.rule != "catch_without_effort"]
        if any(self.row.texts().values()):
            problems += parsing.missing(form, row)
        level, words = (
            (problems[0].level, problems[0].message) if problems else ("hint", _INVITATION)
        )
        self.notice.show_message(level, words)
