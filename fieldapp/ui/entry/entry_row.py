"""The boxes of a list page: which there are, which are in view, and where Enter stops."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QWidget

from fieldapp.core import entry_page
from fieldapp.errors import FileInUse
from fieldapp.forms.form import Field, Row
from fieldapp.forms.match import matches
from fieldapp.forms.rules import Prompt
from fieldapp.forms.values.base import MultipleValues, Unreadable
from fieldapp.forms.values.tags import TagNumber
from fieldapp.ui import theme
from fieldapp.ui.widgets import button, captioned, shortcut
from fieldapp.ui.widgets.editors import CodeEditor, Editor
from fieldapp.ui.widgets.flow import Flow

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

_MORE, _FEWER = "More boxes", "Fewer boxes"


class EntryRow:
    """Where there are many boxes, it shows those that this fish needs. Tab still reaches all."""

    def __init__(self, page: ListPage) -> None:
        self._page, self._editors, self._form = page, page.editors, page.form
        project, form = page.project, page.form
        fields = {field.name: field for field in entry_page.shown_fields(project, form)}
        self.header = [name for name in form.header if name in fields]
        self.names = sorted(
            (n for n in fields if n not in self.header), key=lambda n: n == "comments"
        )
        stops = entry_page.enter_stops(project, form)
        self.asked = [name for name in self.names if name in stops] or self.names
        self.needed: set[str] = set()  # blank, though a rule asks for them
        self._confirmed: set[str] = set()  # filled in, but for the odd fish, so Enter stops there
        self.last_typed = ""  # where a half-typed row is taken up again
        self._jump = ("", "")  # the box that an Alt key went to, and the one that it left
        self.starting: Row = {}
        self.typed_ahead: set[str] = set()  # since the last save
        self.is_just_saved = False
        self._sticky_seen: tuple[str, Row] | None = None
        self.cells = {name: self._cell(fields[name]) for name in (*self.header, *self.names)}
        self.boxes = Flow(
            [self.cells[n] for n in self.names], stretch_last=self.names[-1] == "comments"
        )
        self._can_fold = form.is_adult and (bool(form.effort) or theme.is_crowded())
        self._is_folded = self._can_fold
        self.more = button(_MORE, self._toggle, key="Ctrl+Shift+B")
        self.more.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.more.setProperty("touch", theme.has_large_buttons())
        if self._can_fold:
            self.boxes.reserve(*self._usual_boxes())
        else:
            self.more.hide()
        for name in form.jumps.keys() & self._editors.keys():
            shortcut(page, f"Alt+{form.jumps[name]}", partial(self._jump_to, name))

    def _cell(self, field: Field) -> QWidget:
        page, name = self._page, field.name
        editor = page.add_editor(name, field, menu=name in self.header)
        editor.rows_pasted.connect(partial(page.paste, first=name))
        editor.pass_back = partial(self._pass_back, name)
        editor.setProperty("stop", name in self.asked)
        editor.setProperty("touch", theme.has_large_buttons())
        words, digits = field.heading, page.project.protocol.tag_digits_after_wheel
        if digits and isinstance(field.kind, TagNumber) and field.kind.gives_wheel:
            words += f" ({digits + 1} digits = wheel + tag)"
        return captioned(words, editor, "stop" if name in self.asked else "caption")

    # Which are in view.

    def _usual_boxes(self) -> Iterable[list[QWidget]]:
        """For each species, all that the rules may ask of one of its fish."""
        protocol = self._page.project.protocol
        ruling = [rule for rule in protocol.rules if self._form.name in rule.forms]
        for species in protocol.species or ("",):
            own = [
                rule
                for rule in ruling
                if matches(
                    {"species": species}, {"species": rule.fish.when.get("species", species)}
                )
            ]
            names = {name for rule in own for name in (*rule.needs, *rule.fill)}
            names |= {*self.asked, "species", "fish_no", "time", "card", "position", "scale_no"}
            names |= {"pit"} if "tag" in names else set()
            yield [self.cells[name] for name in self.names if name in names]

    def _toggle(self) -> None:
        self._is_folded = not self._is_folded
        self.more.setText(_MORE if self._is_folded else _FEWER)
        self.fold()

    def fold(self) -> None:
        if self._can_fold:
            kept = {*self.asked, *self.needed, self._page.focused_key()}
            blank = (n for n in self.names if n not in kept and not self._editors[n].text())
            self.boxes.fold(self.cells[name] for name in blank if self._is_folded)

    def tab_from(self, key: str, is_forward: bool) -> Editor | None:
        """Qt's own order would pass over those that are folded away."""
        if key not in self.names:
            return None
        at = self.names.index(key) + (1 if is_forward else -1)
        return self._editors[self.names[at]] if 0 <= at < len(self.names) else None

    # Where Enter stops.

    def follow_prompts(self, prompts: Sequence[Prompt], row: Row) -> None:
        self.needed = {name for each in prompts for name in each.needs if row[name] is None}
        self._confirmed = {name for p in prompts if p.is_occasional for name in p.needs[:1]}

    def stops(self, key: str) -> list[str]:
        header = self.header if key in self.header else ()
        asked = (name for name in self.asked if name not in self._page.feed.filled.values())
        return [*header, *asked, *self.needed, *self._confirmed, *self._unruled_tag()]

    def _unruled_tag(self) -> list[str]:
        """Offered only because the fish before had one, so it must not be saved unseen."""
        rules = (
            rule for rule in self._page.project.protocol.rules if self._form.name in rule.forms
        )
        is_offered = (
            self._form.has("tag") and "tag" in self.names and self._editors["tag"].is_offered
        )
        return ["tag"] if is_offered and not any("tag" in rule.needs for rule in rules) else []

    def _jump_to(self, name: str) -> None:
        if not self._page.refusal.make_way():
            return
        self._jump = name, self._page.focused_key()
        self._editors[name].take_focus()

    def has_jumped_to(self, key: str) -> bool:
        return key == self._jump[0] and key not in self.asked

    def stop_after_jump(self) -> Editor | None:
        """Back to the fish, at what it still lacks."""
        (key, source), editors = self._jump, self._editors
        custom = (field.name for field in self._form.custom_fields)
        own = {name for name in custom if name in self.asked and not editors[name].text()}
        lacking = [n for n in self.names if n in self.needed | own and n != key]
        if source in self.asked and not editors[source].is_touched and source != "species":
            lacking.insert(0, source)
        if key in self.header:
            lacking.insert(0, source if source in self.names else self.asked[0])
        return editors[lacking[0]] if lacking else None

    def _pass_back(self, name: str, event: QKeyEvent) -> bool:
        """After an Enter too many, the F of the next fish still goes to its sex."""
        editor, at = self._editors[name], self.asked.index(name) if name in self.asked else 0
        if not at or editor.text() or editor.could_start_with(event.text()):
            return False
        earlier = self._editors[self.asked[at - 1]]
        if (
            earlier.text()
            or not isinstance(earlier, CodeEditor)
            or not earlier.accepts_overflow(event.text())
        ):
            return False
        earlier.setFocus()
        return QApplication.sendEvent(earlier, event)

    # What they hold.

    def typed_names(self) -> set[str]:
        return {name for name, editor in self._editors.items() if editor.is_touched}

    def _is_content(self, name: str) -> bool:
        editor = self._editors[name]
        return editor.is_touched and (not editor.field.sticky or name in self.asked[:1])

    def has_content(self) -> bool:
        return any(self._is_content(n) and self._editors[n].text().strip() for n in self.names)

    def changed_sticky_texts(self) -> dict[str, str]:
        """What has been typed for the fish to come, and is on no saved one yet."""
        typed = ((name, box) for name, box in self._editors.items() if box.is_touched)
        return {
            n: box.text() for n, box in typed if box.text() != box.field.show(self.starting.get(n))
        }

    def spread(self, editor: Editor) -> None:
        """Show each part of a value such as 150.122-34 in its own box, unless one disagrees."""
        with suppress(Unreadable):
            parts = editor.field.kind.read(editor.text(), editor.parse_options)
            if isinstance(parts, MultipleValues) and all(
                name in self.names and not self._editors[name].is_touched for name in parts if name
            ):
                for name, value in parts.items():
                    box = self._editors[name] if name else editor
                    box.set_text(box.field.show(value), touched=True)

    def _sticky_values(self) -> tuple[str, Row]:
        page = self._page
        day = page.day if self._form.is_dated else None
        return page.day, entry_page.starting_values(page.project, self._form, day)

    def take_sticky_values(self) -> None:
        self.is_just_saved = False
        # A change elsewhere in the file, such as another camp's records, leaves the boxes alone.
        if (sticky := self._sticky_values()) == self._sticky_seen:
            return
        self._sticky_seen, self.starting = sticky, sticky[1]
        for name, editor in self._editors.items():
            if not editor.is_touched:
                editor.set_text(editor.field.show(self.starting.get(name)))

    def note_sticky_values(self) -> None:
        """The boxes already show them, after a save from this page."""
        if not self.is_just_saved:
            return
        with suppress(FileInUse):
            self._sticky_seen, self.is_just_saved = self._sticky_values(), False
            self.starting |= {n: v for n, v in self._sticky_seen[1].items() if n in self.header}

    def discard(self) -> None:
        for name in (name for name in self.names if self._is_content(name)):
            self._editors[name].type_in("")
            self._editors[name].is_touched = False
        self._jump = ("", "")

    def clear(self) -> None:
        """For the next record."""
        project, editors = self._page.project, self._editors
        self.last_typed, self._jump, self.typed_ahead = "", ("", ""), set()
        if (site := editors.get("site")) and site.text() in project.protocol.renamed_sites:
            site.set_text(project.protocol.renamed_sites[site.text()])
        if project.role.is_camp and self._form.is_dated and site:
            # A blank site must not take the rest of the day with it, nor a stream the next day.
            site.set_text(site.text().strip() or project.site or "")
        if (species := self._form.field_as("species")) in self.names and species not in self.asked:
            # Enter skips it, so one stray fish must not change the species of all that follow.
            editors[species].set_text(project.protocol.only_species or editors[species].text())
        for name in self.names:
            editor = editors[name]
            editor.allow_typing()
            is_kept = editor.field.sticky and editor.is_readable()
            editor.set_text(
                editor.text() if is_kept else editor.field.show(self.starting.get(name))
            )
