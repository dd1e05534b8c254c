"""Write the manual's page of fields from their declarations: python -m tools.field_reference"""

from pathlib import Path

from fieldapp.forms.catalog import FORMS
from fieldapp.forms.reference import described_fields, plain_protocol

PAGE = Path(__file__).resolve().parents[1] / "docs/fields.md"
OPENING = """# Fields

Every column of every [form](forms.md), under the name that exports, protocols and scripts use. A
protocol can add codes and fields. `python -m tools.field_reference` writes this page.
"""


def page():
    lines, first_on = [OPENING], {}
    protocol = plain_protocol()
    for form in FORMS.values():
        rows, repeated = [], {}
        for described in described_fields(form, protocol):
            name, label, source, about = described
            if (earlier := first_on.setdefault(described, form.name)) != form.name:
                repeated.setdefault(earlier, []).append(f"`{name}`")
                continue
            mark = "" if source == "entered" else f" ({source})"
            rows.append(f"| `{name}` | {label}{mark} | {about} |")
        lines += [f"## {form.name}\n", f"{form.title}. {form.about}\n"]
        lines += [f"- As on [{n}](#{n}): {', '.join(names)}" for n, names in repeated.items()]
        if repeated:
            lines.append("")
        if rows:
            lines += ["| Field | Label | Holds |", "|---|---|---|", *rows, ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
