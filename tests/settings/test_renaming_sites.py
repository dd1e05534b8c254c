from itertools import pairwise

import pytest

from fieldapp import FieldappError
from fieldapp.core import history
from fieldapp.daily import sign_offs, verification
from fieldapp.forms.renamed_sites import resolved
from fieldapp.settings import edit_protocol, sites
from tests.support import FISH, column, dump, file_of, rules, values

DAY, OLD, NEW = FISH["date"], "Clear Creek", "Klaar Creek"


@pytest.fixture
def town(make_project, unuk, give):
    office = make_project("unuk", file="office.fieldapp")
    give(unuk, office)
    return office


def test_everything_at_the_site_takes_its_new_name(unuk):
    project = file_of(unuk)
    unuk.add("asl", FISH)
    unuk.add("asl", FISH | {"site": "Kerr Creek"})
    edit_protocol.set_keys(project, {"goals.aged.when.site": OLD})
    renamed = sites.rename(project, OLD, NEW)
    protocol = project.protocol
    assert (protocol.sites[NEW].stream_code, OLD in protocol.sites) == ("101-75-30C", False)
    assert NEW in protocol.abundance.index_sites
    assert next(g for g in protocol.goals if g.name == "aged").records.when["site"] == (NEW,)
    assert (project.role.sites, project.camp_sites()) == ((NEW,), (NEW,))
    assert project.own().records.distinct("asl", "site", {}) == ["Kerr Creek", NEW]
    assert OLD not in edit_protocol.as_text(project).partition("[renamed_sites]")[0]
    history.undo(project, renamed)
    assert (column(unuk, "asl", "site"), project.site) == ([OLD, "Kerr Creek"], OLD)


def test_what_was_verified_accepted_or_closed_stays_so(unuk):
    project, effort = file_of(unuk), {"date": DAY, "gear": "trap", "effort": 9}
    records = [unuk.add("juvenile_effort", effort) for _ in range(2)]
    for record in records:
        unuk.accept(record, "entered_twice", note="Two lines")
    verification.confirm(project, records[0], {"effort": "9"}, "CD")
    sign_offs.sign(project, DAY, "EF")
    sites.rename(project, OLD, NEW)
    assert (rules(unuk), project.store.verified.times(records)) == ([], {records[0]: 1})
    assert not sign_offs.for_day(project.own(), DAY).has_changed
    with pytest.raises(FieldappError, match="closed by EF"):
        unuk.edit(records[1], {"effort": 8})
    unuk.edit(records[1], {"effort": 8}, reason="Recount")
    assert sign_offs.for_day(project.own(), DAY).has_changed
    sign_offs.sign(project.own(), DAY, "EF")
    assert not sign_offs.for_day(project.own(), DAY).has_changed


def test_a_camp_that_has_not_heard_of_it_is_counted_under_the_new_name(unuk, town, give, write):
    unuk.add("asl", FISH)
    message = write("\n".join(unuk.message(DAY)), "message.txt")
    town.receive(message)
    sites.rename(file_of(town), OLD, NEW)
    town.receive(message)
    sign_offs.sign(file_of(unuk), DAY, "EF")
    give(unuk, town)
    assert column(town, "asl", "site") == [NEW]
    assert values(town, "daily_report", "site", "status") == [(NEW, "agrees with the records")]
    assert not sign_offs.for_day(file_of(town), DAY).has_changed
    details = give(town, unuk)["files"][0]["details"]
    assert details == [f"Site {OLD} is renamed {NEW}"]
    assert dump(unuk) == dump(town)
    unuk.add("asl", FISH | {"date": "2022-07-13"})
    assert column(unuk, "asl", "site") == [NEW, NEW]


def test_a_file_with_the_old_name_is_not_imported_twice(unuk, write):
    named = write(f"date,site,sex,length\n{DAY},{OLD},F,800\n")
    unnamed = write(f"date,sex,length\n{DAY},M,700\n", "other.csv")
    unuk.import_tables("asl", [named, unnamed])
    sites.rename(file_of(unuk), OLD, NEW)
    unuk.import_tables("asl", [named, unnamed])
    assert column(unuk, "asl", "site") == [NEW, NEW]


def test_earlier_seasons_follow_and_a_site_can_have_its_old_name_back(unuk):
    project = file_of(unuk)
    unuk.add("asl", FISH)
    edit_protocol.start_season(project, 2023)
    sites.rename(project, OLD, NEW)
    assert NEW in project.protocol_in(2022).sites
    unuk.add("asl", FISH | {"date": "2023-07-12"})
    sites.rename(project, NEW, OLD)
    assert column(unuk, "asl", "site") == [OLD, OLD]
    assert "unlisted_site" not in rules(unuk)


def test_no_site_can_take_a_name_that_anothers_records_have(unuk):
    project = file_of(unuk)
    unuk.add("asl", FISH)
    with pytest.raises(FieldappError, match="is another site"):
        sites.rename(project, OLD, "kerr creek")
    sites.rename(project, OLD, NEW)
    with pytest.raises(FieldappError, match="was the name of"):
        sites.rename(project, "Kerr Creek", OLD)
    with pytest.raises(FieldappError, match="was the name of"):
        sites.SiteList().save(project, None, {"name": OLD})


def test_a_name_is_free_again_only_until_a_camp_may_have_used_it(make_project, unuk, give):
    alone = file_of(office := make_project("unuk", file="office.fieldapp"))
    sites.rename(alone, "Rockface", "Cliff")
    sites.SiteList().save(alone, None, {"name": "Rockface"})
    assert {"Rockface", "Cliff"} <= alone.protocol.sites.keys()
    give(unuk, office)
    sites.rename(alone, OLD, NEW)
    with pytest.raises(FieldappError, match="was the name of"):
        sites.rename(alone, "Kerr Creek", OLD)


def test_two_sites_that_two_laptops_give_one_name_stay_apart(unuk, town, give):
    unuk.add("asl", FISH)
    town.add("asl", FISH | {"site": "Kerr Creek", "length_mm": 600})
    sites.rename(file_of(unuk), OLD, NEW)
    sites.rename(file_of(town), "Kerr Creek", NEW)
    assert "both “Clear Creek” and “Kerr Creek”" in " ".join(give(unuk, town)["warnings"])
    give(town, unuk)
    assert dump(unuk) == dump(town)
    assert sorted(column(town, "asl", "site")) == ["Kerr Creek", NEW]
    sites.SiteList().save(file_of(town), None, {"name": "Kerr Creek"})
    sites.rename(file_of(town), "Kerr Creek", "Carr Creek")
    assert (sorted(column(town, "asl", "site")), file_of(town).protocol_errors) == (
        ["Carr Creek", NEW],
        [],
    )


def test_a_site_can_be_renamed_again_and_again(unuk):
    unuk.add("asl", FISH)
    for old, new in pairwise((OLD, "B", "C", "B", "D", OLD, "C")):
        sites.rename(file_of(unuk), old, new)
        unuk.add("asl", FISH)
        assert (set(column(unuk, "asl", "site")), file_of(unuk).protocol_errors) == ({new}, [])


def test_renames_that_go_in_a_circle_settle_on_one_name():
    assert resolved({"C": "B", "B": "A", "A": "B"}) == {"C": "A", "B": "A"}
