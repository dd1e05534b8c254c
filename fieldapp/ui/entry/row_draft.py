"""What a list page keeps of its unsaved typing, and how that comes back."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from fieldapp.clock import today
from fieldapp.errors import quoted
from fieldapp.forms.values.dates import long_date

if TYPE_CHECKING:
    from fieldapp.ui.entry.list_page import ListPage

OF_ONE_DAY = ("shift", "set_no")


def content(page: ListPage) -> dict[str, Any] | None:
    row = page.row
    if row.has_content():
        return {
            "texts": {name: editor.text() for name, editor in page.editors.items()},
            "touched": sorted(row.typed_names()),
            "last": row.last_typed,
            "date": page.row_day,
            "before": page.inserting and page.inserting.before["id"],
            "is_refused": page.refusal.is_pending,
        }
    ahead = {
        name: text for name, text in row.changed_sticky_texts().items() if name in row.typed_ahead
    }
    if ahead and not page.inserting:
        return {"texts": ahead, "touched": list(ahead), "last": "", "is_header": True}
    return None


def _keep_in_comments(page: ListPage, draft: dict[str, Any]) -> str:
    """What was typed in a box that the form has lost since. Returns a remark on it."""
    texts, comments = draft["texts"], page.editors.get("comments")
    lost = [name for name in draft["touched"] if name not in page.editors and texts.get(name)]
    if not lost or comments is None or draft.get("is_header"):
        return ""
    words = "; ".join(f"{name} {texts[name]}" for name in lost)
    comments.set_text(f"{comments.text()} {words}".strip(), touched=True)
    return f" The form has changed, so {quoted(words)} is now under Comments."


def restore(page: ListPage) -> None:
    draft, form = page.stored_draft(), page.form
    page.is_old_draft = page.start_on(draft)
    page.row.take_sticky_values()
    if draft is None:
        return
    if draft.get("before"):
        page.day_list.load(page.day if form.is_dated else None)
        for before in (row for row in page.day_list.rows if row["id"] == draft["before"]):
            page.start_inserting(before)
    is_stale = draft.get("is_header") and (draft["typed_on"], draft["date"]) != (today(), page.day)
    names = [n for n in draft["texts"] if n in page.editors and not (is_stale and n in OF_ONE_DAY)]
    for name in names:
        page.editors[name].set_text(draft["texts"][name], touched=name in draft["touched"])
    moved = _keep_in_comments(page, draft)
    page.row.last_typed = draft["last"]
    page.row.typed_ahead = set(draft["touched"])
    if draft.get("is_refused") and not page.is_old_draft:
        page.refusal.resume()
    elif not draft.get("is_header") and not page.inserting:
        when = f" on {long_date(page.day)}" if page.is_old_draft else ""
        page.notice.show_message(
            "warning",
            f"This {form.noun} was partly entered{when} and is not saved yet. Finish it, or press "
            f"Esc to clear it.{moved}",
        )
    elif draft.get("is_header") and names:
        labels = ", ".join(form.entered[name].label for name in names)
        page.notice.show_message("warning", f"Typed earlier, and on no {form.noun} yet: {labels}.")
