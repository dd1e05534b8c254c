import csv
import os
import sqlite3
from contextlib import closing

import pytest

from fieldapp.core import search
from fieldapp.daily import sign_offs, verification
from fieldapp.summaries import season_charts
from tests.made_up_forms import DAY, made_up_form
from tests.support import column, dump, file_of, pdf_pages, rows

SEEDS = range(int(os.environ.get("FIELDAPP_MADE_UP_FORMS", "12")))


def values_of(found, form):
    return sorted(
        ({name: row[name] for name in form.fields} for row in found), key=lambda row: row["line"]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_any_form_goes_through_entry_paper_export_import_and_sync(
    seed, make_project, write, give, tmp_path
):
    form = made_up_form(seed)
    name, expected, protocol = form.name, form.expected(), write(form.protocol, "river.toml")
    camp = make_project(protocol, site="Upper")
    ids = [camp.add(name, {"date": DAY} | form.texts(record)) for record in form.records]
    assert values_of(rows(camp, name), form) == expected
    assert len(camp.table(name)) == len(expected)
    with closing(sqlite3.connect(file_of(camp).path)) as plain:
        plain.row_factory = sqlite3.Row
        assert values_of(plain.execute(f"SELECT * FROM [{name}]"), form) == expected

    outside = {
        (record, field)
        for record, values in zip(ids, expected, strict=True)
        for field, declared in form.fields.items()
        if "min" in declared and values[field] is not None and not 5 <= values[field] <= 30
    }
    assert {(p["id"], p["field"]) for p in camp.check() if p["rule"] == "out_of_range"} == outside
    assert camp.history(ids[0])[0]["values"]["line"] == (None, 90)
    verification.confirm(file_of(camp), ids[0], form.texts(form.records[0]), "CD")
    for text in ("043803", "0007", "612", "3DD.003BC9A5F0"):
        for match in search.find(file_of(camp), text):
            assert search.fish_history(file_of(camp), match.form, match.row)
    season_charts.charts_through(file_of(camp), DAY)

    pdf = tmp_path / "sheet.pdf"
    for report, options in ((name, {"date": DAY}), (name, {}), ("daily", {"date": DAY})):
        camp.print(report, pdf, **options)
        words = " ".join(pdf_pages(pdf))
        assert f"Made-up <form> & {seed}" in words
        assert all(str(values["line"]) in words for values in expected)
    camp.print(name, pdf, blank=True)
    assert "Line" in pdf_pages(pdf)[0]
    camp.print(f"{name}_daily", pdf)
    assert sum(column(camp, f"{name}_daily", "records")) == len(expected)

    camp.export("csv", tmp_path / "out")
    camp.export("xlsx", tmp_path / "out.xlsx")
    for number, exported in enumerate((tmp_path / "out" / f"{name}.csv", tmp_path / "out.xlsx")):
        fresh = make_project(protocol, file=f"fresh {number}.fieldapp")
        fresh.import_tables(name, exported)
        assert values_of(rows(fresh, name), form) == expected
    with (tmp_path / "crew.csv").open("w", newline="", encoding="utf-8") as sheet:
        typed = [n for n, field in form.fields.items() if "formula" not in field]
        lines = ([DAY, *(form.texts(each).get(n) for n in typed)] for each in form.records)
        csv.writer(sheet).writerows([["Date", *(form.fields[n]["label"] for n in typed)], *lines])
    fresh = make_project(protocol, file="from the crew.fieldapp")
    fresh.import_tables(name, tmp_path / "crew.csv")
    assert values_of(rows(fresh, name), form) == expected

    # The office has never heard of the form.
    office = make_project(name="Made-up", file="office.fieldapp")
    office.receive(write("\n".join(camp.message(DAY)), "message.txt"))
    sign_offs.sign(file_of(camp), DAY, "EF")
    give(camp, office)
    assert values_of(rows(office, name), form) == expected
    assert set(column(office, "daily_report", "status")) == {"agrees with the records"}
    assert not sign_offs.for_day(file_of(office), DAY).has_changed
    office.edit(ids[0], {"line": 80}, reason="Misread")
    give(office, camp)
    assert dump(camp) == dump(office)
    assert rows(camp, name) == rows(office, name)
    assert rows(camp, name)[0]["line"] == 80
