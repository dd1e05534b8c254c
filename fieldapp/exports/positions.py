"""Where fish were found: PIT detections for PITcleanr, and fixes and sets for a GIS."""

import json
from dataclasses import replace

from fieldapp.acquisition import device_state
from fieldapp.exports.context import ExportContext
from fieldapp.formats.csv_out import csv_text
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row

_PITCLEANR = (
    "Tag Code", "Event Site Code Value", "Event Date Time Value", "Antenna ID",
    "Antenna Group Configuration Value",
)  # fmt: skip
_FIRST_CONFIGURATION = 100


def _is_of_species(context: ExportContext, code: str) -> bool:
    fish = device_state.tagged_fish(context.project, code)
    return fish is not None and fish["species"] == context.record_filter.species


def pitcleanr(context: ExportContext) -> bytes:
    rows = [
        row for row in context.rows("pit_detections") if not row["is_test"] and not row["is_noise"]
    ]
    if context.record_filter.species:
        wanted = {code for code in {row["pit"] for row in rows} if _is_of_species(context, code)}
        rows = [row for row in rows if row["pit"] in wanted]
    valid = [row for row in rows if not row["is_doubtful_clock"]]
    context.warn(len(rows) - len(valid), "Detections left out until their clock is corrected")
    context.warn(sum(row["site"] is None for row in valid), "Detections with no site")
    ids = {
        name: name[:2].upper().zfill(2)
        for name in {row["antenna"] or row["reader"] or "01" for row in valid}
    }
    context.warn(
        len(ids) - len(set(ids.values())),
        "Antennas whose names start with the same two characters as another's, and will be "
        "confused with it",
    )
    lines = (
        (
            row["pit"],
            row["site"],
            f"{(t := row['time'])[5:7]}/{t[8:10]}/{t[:4]} {t[11:19]}",
            ids[row["antenna"] or row["reader"] or "01"],
            _FIRST_CONFIGURATION,
        )
        for row in valid
    )
    return csv_text(_PITCLEANR, lines).encode()


def geojson(context: ExportContext) -> bytes:
    features: list[Row] = []
    with_positions = (f for f in context.project.forms.values() if f.field_as("latitude"))
    for form in sorted(with_positions, key=lambda form: not form.has("radio_mhz")):
        name, rows = form.name, context.rows(form.name)
        if context.record_filter.species and form.has("radio_mhz"):
            everywhere = replace(context.record_filter, site=None, first=None)
            fish = [row for each in CATCH_FORMS for row in context.rows(each, everywhere)]
            radios = {(each["date"][:4], each["radio_mhz"], each["radio_code"]) for each in fish}
            rows = [
                row
                for row in rows
                if (row["date"][:4], row["radio_mhz"], row["radio_code"]) in radios
            ]
        points = [[form.value(row, each) for each in ("longitude", "latitude")] for row in rows]
        placed = [
            (row, point) for row, point in zip(rows, points, strict=True) if None not in point
        ]
        context.warn(
            len(rows) - len(placed), f"{form.title} left out because they have no position"
        )
        features += [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": point},
                "properties": {"form": name, "id": row["id"]}
                | {each: row[each] for each in form.columns},
            }
            for row, point in placed
        ]
    collection = {
        "type": "FeatureCollection",
        "name": context.project.protocol.name,
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, indent=1).encode()
