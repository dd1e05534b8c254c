import json

import pytest
from pytest import approx

from fieldapp import FieldappError
from fieldapp.acquisition.writer import ReadingWriter
from fieldapp.devices.events import RadioDetection
from fieldapp.estimates import fate_overrides, runner
from tests.estimates.records import FISHERY, row_of, store
from tests.support import file_of


def tell(project, story, code=1):
    """Each step is a day of July and a place: a station, a fishery or else an area."""
    species = file_of(project).protocol.species[0]
    radio = {"radio_mhz": 150.122, "radio_code": code}
    fish = project.add("net_fish", {"date": "7/1", "species": species} | radio)
    for day, place in story:
        if place.endswith(("station", "tower")):
            hear(
                project,
                place,
                RadioDetection(150.122, code, f"2022-07-{day:02} 00:00:00", "1", 130),
            )
        elif place.endswith("fishery"):
            project.add(
                "recovery",
                {"date": f"7/{day}", "species": species, "site": place, "source": "fishery"}
                | radio,
            )
        else:
            project.add("radio_fix", {"date": f"7/{day}", "area": place} | radio)
    return fish


def hear(project, site, *events, **log):
    with file_of(project).writing() as batch:
        ReadingWriter(file_of(project), batch.add("device_logs", {"site": site} | log)).store(
            events
        )


def fates(project):
    return [
        (row["number"], row["fate"], row["area"])
        for row in project.estimate("fates")["tables"]["fish"]
    ]


@pytest.mark.parametrize(
    ("protocol", "story", "expected"),
    [
        ("taku", [], (1, "never located", None)),
        ("taku", [(5, "Below the border")], (2, "dead below", None)),
        ("taku", [(5, "U.S. fishery")], (3, "caught below", None)),
        ("taku", [(5, "Border tower")], (4, "upriver", None)),
        ("taku", [(5, "Border tower"), (6, "Canadian fishery")], (5, "caught above", None)),
        ("taku", [(9, "Tatsamenie"), (20, "Mainstem")], (6, "spawned", "Tatsamenie")),
        (
            "unalakleet",
            [(5, "North River station"), (13, "Lower river")],
            (1, "spawned", "North River"),
        ),
        (
            "unalakleet",
            [(5, "North River station"), (8, "Mainstem station")],
            (2, "spawned", "Mainstem"),
        ),
        ("unalakleet", [(5, "Lower river")], (3, "dead below", None)),
        (
            "unalakleet",
            [(5, "North River station"), (8, "Sport fishery")],
            (4, "caught below", None),
        ),
        (
            "unalakleet",
            [(5, "North River station"), (13, "Sport fishery")],
            (5, "caught above", "North River"),
        ),
        ("unalakleet", [(5, "North River station"), (8, "Lower river")], (6, "backed out", None)),
        ("susitna", [(5, "Eastside lower station")], (None, "spawned", "Eastside Susitna")),
        (
            "susitna",
            [(5, "Eastside lower station"), (9, "Eastside upper station")],
            (None, "upriver", None),
        ),
        ("susitna", [(5, "Deshka station"), (9, "Yentna station")], (None, "left the study", None)),
    ],
)
def test_each_plans_fates(make_project, protocol, story, expected):
    project = make_project(protocol)
    tell(project, story)
    assert fates(project) == [expected]


def test_dropout_leaves_out_the_never_located_and_travel_is_to_the_last_record(taku):
    for code, story in enumerate(
        ([], [(5, "Below the border")], [(3, "Border tower")], [(5, "Border tower")])
    ):
        tell(taku, story, code)
    found = taku.estimate("fates")
    assert (found["estimate"], found["se"]) == approx((1 / 3, (2 / 27) ** 0.5))
    assert found["tables"]["travel"][0]["estimate"] == 3


def test_an_override_needs_a_reason_travels_and_can_be_taken_back(make_project, give):
    camp, office = (make_project("taku", file=name) for name in ("a.fieldapp", "b.fieldapp"))
    fish = tell(camp, [(5, "Border tower")])
    with pytest.raises(FieldappError, match="Enter a reason"):
        fate_overrides.override(file_of(camp), fish, "spawned", "Nahlin", " ")
    fate_overrides.override(file_of(camp), fish, "spawned", "Nahlin", "Carcass seen")
    give(camp, office)
    (row,) = office.estimate("fates")["tables"]["fish"]
    assert (row["area"], row["proposed"], row["reason"]) == (
        "Nahlin",
        "upriver",
        "Carcass seen (AB)",
    )
    fate_overrides.override(file_of(office), fish, None, "", "Another fish")
    assert fates(office) == [(4, "upriver", None)]


def test_a_flights_strongest_record_is_placed_by_its_position_and_weak_ones_are_not(taku):
    place = {
        "places.Kuthai.latitude": 59.2,
        "places.Kuthai.longitude": -133.2,
        "places.Kuthai.radius_km": 5,
    }
    file_of(taku).change_settings(place)
    for code in (1, 2):
        tell(taku, [], code)
    records = ((1, 125, 58.0), (1, 140, 59.21), (2, 119, 59.21))
    flown = (
        RadioDetection(
            150.122, code, f"2022-07-20 10:0{n}:00", "1", signal, latitude=north, longitude=-133.2
        )
        for n, (code, signal, north) in enumerate(records)
    )
    hear(taku, "Flight", *flown)
    assert [fate for _, fate, _ in fates(taku)] == ["spawned", "never located"]


def test_a_radio_put_on_a_second_fish_is_heard_as_that_fish(taku):
    tell(taku, [(5, "Canadian fishery")])
    taku.add("net_fish", {"date": "7/10", "species": "sockeye", "radio_mhz": "150.122-1"})
    taku.add("radio_fix", {"date": "7/20", "radio_mhz": "150.122-1", "area": "Kuthai"})
    assert [fate for _, fate, _ in fates(taku)] == ["caught above", "spawned"]


def test_a_fish_that_leaves_on_the_downstream_antenna_has_not_passed(taku):
    file_of(taku).change_settings({"tracking.downstream_antenna": "1"})
    tell(taku, [(5, "Border tower")])
    assert fates(taku) == [(2, "dead below", None)]


def test_a_catch_at_an_unlisted_place_is_upriver_only_for_a_fish_known_to_be(taku):
    for code, story in enumerate(
        ([(5, "Inlet fishery")], [(3, "Border tower"), (5, "Inlet fishery")])
    ):
        tell(taku, story, code)
    assert [fate for _, fate, _ in fates(taku)] == ["never located", "caught above"]
    assert "Inlet fishery" in " ".join(taku.estimate("fates")["warnings"])


def test_ages_by_spawning_area_give_the_unalakleets_table_11(make_project):
    project, number = make_project("unalakleet"), 0
    for area, counts in (("Mainstem", (3, 12, 47)), ("North River", (6, 19, 30))):
        for age, count in zip(("1.2", "1.3", "1.4"), counts, strict=True):
            radios = [
                {"radio_mhz": 150 + n / 100, "radio_code": 1} for n in range(number, number + count)
            ]
            number += count
            store(project, "net_fish", radios, date="2022-07-01", species="chinook", age=age)
            store(project, "radio_fix", radios, date="2022-07-20", area=area)
    found = project.estimate("fates")
    assert row_of(found, "ages", area="North River") == {
        "area": "North River",
        "1.2": 6,
        "1.3": 19,
        "1.4": 30,
        "total": 55,
    }
    (test,) = found["tables"]["tests"]
    assert (test["statistic"], test["p"]) == approx((5.94, 0.051), abs=0.005)


def test_radio_tagged_fish_are_compared_with_the_other_tagged_fish(taku):
    for has_radio, length, day in ((True, 500, "2022-07-09"), (False, 560, "2022-07-04")):
        tags = [{"tag": str(100 * has_radio + n)} for n in range(1, 41)]
        radios = [{"radio_mhz": 150.1, "radio_code": n} if has_radio else {} for n in range(40)]
        fish = (tag | radio for tag, radio in zip(tags, radios, strict=True))
        store(taku, "wheel_fish", fish, date="2022-07-01", species="sockeye", length_mm=length)
        store(taku, "recovery", tags[:10], date=day, source="fishery", **FISHERY)
    found = taku.estimate("fates")
    assert [
        (r["mean_length_mm"], r["rate"], r["mean_days"]) for r in found["tables"]["tag_kinds"]
    ] == [(500, 0.25, 8), (560, 0.25, 3)]
    assert "differ from the other tagged fish in length, all; days to recovery" in " ".join(
        found["warnings"]
    )


def test_the_map_shows_where_each_fish_ended_up_over_the_rivers(taku, write):
    tell(taku, [])
    fix = {"radio_mhz": 150.122, "radio_code": 1, "longitude": -133.2}
    for day, area, north in ((9, "Mainstem", 58.7), (20, "Kuthai", 59.2), (30, "Mainstem", 58.8)):
        taku.add("radio_fix", fix | {"date": f"7/{day}", "area": area, "latitude": north})
    line = {"type": "MultiLineString", "coordinates": [[[-133.7, 58.5, 0], [-133.2, 59.2, 0]]]}
    rivers = write(json.dumps({"features": [{"geometry": line}, {"geometry": None}]}), "r.geojson")
    chart = runner.run("fates", file_of(taku), {"rivers": rivers}).charts[0]
    assert chart.is_map
    assert (chart.series[0].points, chart.series[-1].points) == (
        [(-133.7, 58.5), (-133.2, 59.2)],
        [(-133.2, 59.2)],
    )
    for text in (
        "river",
        '{"coordinates": [[500000, 6500000], [500100, 6500100]]}',
        '{"coordinates": [[1]]}',
    ):
        with pytest.raises(FieldappError, match="GeoJSON, in latitude and longitude"):
            taku.estimate("fates", rivers=write(text, "bad.json"))
