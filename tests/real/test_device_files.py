"""Expected counts come with the files, and were made apart from this program."""

import csv

import pytest

from tests.support import rows

FAMILIES = ("is1001", "biomark", "orsr", "orfid", "lotek")


@pytest.mark.parametrize("family", FAMILIES)
def test_every_file_loads_to_its_counts_and_only_once(project, real, family):
    with (real / "devices/INDEX.tsv").open(encoding="utf-8") as index:
        listed = [
            row for row in csv.DictReader(index, delimiter="\t") if row["file"].startswith(family)
        ]
    assert listed
    for expected in listed:
        name = expected["file"]
        first, second = (project.load(real / "devices" / name, site=name)[0] for _ in range(2))
        stored = [
            r
            for r in rows(project, "radio_detections" if family == "lotek" else "pit_detections")
            if r["site"] == name
        ]
        codes = {row.get("pit") or (row["radio_mhz"], row["radio_code"]) for row in stored}
        assert [
            first["detections_read"],
            first["added"],
            len(stored),
            len(codes),
            second["added"],
        ] == [
            int(expected[key])
            for key in ("detection_records", *["distinct_time_tag_pairs"] * 2, "distinct_tag_codes")
        ] + [0]
        assert expected["test_tag_records"] in (str(first["test_tags"]), "n/a")
        assert stored[0]["time"].startswith(expected["earliest_timestamp"])
        assert stored[-1]["time"].startswith(expected["latest_timestamp"])


def test_damaged_lines_are_given_by_number(project, real):
    [report] = project.load(real / "devices/orfid_old_single_CAWD2.txt")
    garbled, marked_corrupt = (
        [535, 1943, 1958, 1977, 1991, 2855, 3886, 5859, 8546],
        [5970, 5993, 6024],
    )
    assert list(report["damaged_lines"]) == sorted(garbled + marked_corrupt)


@pytest.mark.parametrize(
    ("name", "doubted"),
    [
        ("biomark_dm_1.2.16_TESTSITE.txt", 26),
        ("orfid_old_comma_SE3.txt", 1),
        ("is1001_memory_tags_only_2023.log", 0),
    ],
)
def test_doubtful_clocks(project, real, name, doubted):
    assert project.load(real / "devices" / name)[0]["doubtful_clocks"] == doubted


@pytest.mark.parametrize(
    ("name", "fixes"), [("bu353_glonass", 9), ("mtk3301_coldstart", 4), ("garmin_geko201_demo", 0)]
)
def test_gps_files_give_only_true_fixes(project, real, name, fixes):
    project.load(real / f"devices/nmea_{name}.log")
    assert [row["kind"] for row in rows(project, "device_readings")] == ["fix"] * fixes
