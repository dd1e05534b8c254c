import datetime
import zipfile

import pytest
import xlsxwriter

from fieldapp import FieldappError
from fieldapp.formats import table_files
from tests.support import column, messages, rows, rules

TABLE = (
    "Date,Species,Sex,Length,Weight,Notes\n6/1/2019,king,M,1005,9.5,café\n6/13/2019,king,F,800,7,\n"
)
VALUES = [("2019-06-01", "M", 1005, 9.5, "café"), ("2019-06-13", "F", 800, 7, None)]
COHO = {"values": {"species": "coho"}}


@pytest.fixture
def take(project, write):
    def take(content, form="asl", **options):
        return project.import_tables(form, write(content), **options)[0]

    return take


def values(project):
    return [
        tuple(row[n] for n in ("date", "sex", "length_mm", "weight_kg", "comments"))
        for row in rows(project, "asl")
    ]


def counts(report):
    return [
        report[name] for name in ("rows_read", "added", "already_present", "held", "skipped_empty")
    ]


@pytest.mark.parametrize(
    "content",
    [
        *(
            TABLE.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        TABLE.replace("\n", "\r"),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace(",", "\t"),
        TABLE.replace(",", " , "),
        TABLE.replace(",", ";").replace("9.5", "9,5").replace("1005", "1.005"),
        TABLE.replace("1005", '"1,005" '),
        "sep=;\n" + TABLE.replace(",", ";"),
        "Chinook samples, 2019\n\n" + TABLE + "\n,,,,,\n",
        TABLE.replace("6/1/2019", "01.06.2019").replace("6/13/2019", "13.06.2019"),
        TABLE.replace("6/1/2019", "43617").replace("6/13/2019", "13-Jun-19"),
        TABLE.replace("Date,Species,Sex,Length", "SAMPLE_DATE,species, sex ,Length (MM)"),
        TABLE.replace("Length", "Length (cm)").replace("1005", "100.5").replace("800", "80"),
        TABLE.replace("café\n", "café\n" + TABLE.splitlines()[0] + "\n"),
    ],
)
def test_one_table_however_it_was_saved(project, take, content):
    take(content)
    assert values(project) == VALUES


def workbook(path, *sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm"}) as out:
        out.add_worksheet("Read me").write(0, 0, "Sampled by the day crew")
        for name in sheets:
            sheet = out.add_worksheet(name)
            sheet.write_row(2, 1, ["Date", "Species", "Length", "Card", "Time"])
            sheet.write_row(3, 1, [datetime.date(2019, 6, 1), "king", 860.0, "007", 0.34375])
    return path


def test_a_workbook_is_known_by_content_and_its_likely_sheet_is_taken(project, tmp_path):
    project.import_tables("asl", workbook(tmp_path / "misnamed.csv", "June"))
    assert [(r["date"], r["length_mm"], r["card"], r["time"]) for r in rows(project, "asl")] == [
        ("2019-06-01", 860, "007", "08:15")
    ]


def test_several_likely_sheets_are_asked_about(project, tmp_path):
    path = workbook(tmp_path / "book.xlsx", "June", "July")
    with pytest.raises(FieldappError, match=r"June, July.*--sheet"):
        project.import_tables("asl", path)
    assert project.import_tables("asl", path, sheet="july")[0]["added"] == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"%PDF-1.4 \x00\x01", "not text or a workbook"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
        ("a,b\n1,2\n", "no column heading matches"),
        ("date,sex\n2019-06-01,M\n", "--set species="),
        ('date,species,notes\n2019-06-01,coho,"open\n2019-06-02,coho,x\n', "line 2: a cell starts"),
        ("date,species,length\n2019-06-01,coho,61\n2019-06-01,coho,65.5\n", "--unit length_mm=cm"),
        ("date,species\n13/6/2019,coho\n6/14/2019,coho\n", r"line 2.*line 3.*--dates"),
        ("Sample Date,Date Caught,species\n6/2/2019,6/1/2019,coho\n", '--map "Date Caught=date"'),
        ("date,species,sex,sex\n6/2/2019,coho,M,F\n", r"sex \(2\)"),
        ("x," * 1001 + "y\n", "over 1,000 columns"),
    ],
)
def test_a_refusal_names_its_cause_and_saves_nothing(project, take, content, message):
    with pytest.raises(FieldappError, match=message):
        take(content)
    assert rows(project, "asl") == rows(project, "imports") == []


def test_size_is_measured_after_unzipping(project, tmp_path, monkeypatch):
    monkeypatch.setattr(table_files, "MAX_BYTES", 100_000)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 200_000)
    with pytest.raises(FieldappError, match="once unzipped"):
        project.import_tables("asl", tmp_path / "big.xlsx")


def test_too_many_cells_are_refused(project, take, monkeypatch):
    monkeypatch.setattr(table_files, "MAX_CELLS", 20)
    with pytest.raises(FieldappError, match="20 cells"):
        take("date,species\n" + "2022-07-12,coho\n" * 10)


def test_several_files_are_one_transaction(project, write):
    with pytest.raises(FieldappError):
        project.import_tables("asl", [write(TABLE), write("date,sex\n6/1/2019,M", "bad.csv")])
    assert rows(project, "asl") == []


def test_nothing_is_dropped_and_the_counts_add_up(project, take):
    report = take(
        "date,length,Week,,Boat\n6/1/2019,about "
        "600,22,x,Red\n6/31/2019,600,,,Blue\n,,0,,\n\n6/14/2019,-5,,,\n",
        **COHO,
    )
    assert counts(report) == [5, 1, 0, 2, 2]
    (fish,) = rows(project, "asl")
    assert (fish["length_mm"], fish["Boat"], fish["column 4"]) == (None, "Red", "x")
    assert rules(project) == ["held.impossible", "held.impossible", "unreadable_cell"]
    assert "“about 600”" in messages(project)
    assert "line 3. Date: “6/31/2019”" in messages(project)
    project.edit(fish["id"], {"length_mm": 600})
    assert "unreadable_cell" not in rules(project)


def test_an_unreadable_species_does_not_become_the_protocols(unuk, write):
    assert unuk.import_tables("asl", write("date,species\n7/14/2022,cohoe\n"))[0]["held"] == 1


def test_an_unproven_date_order_is_reported_and_can_be_chosen(project, take):
    assert "month first" in take("date,sex\n6/7/2019,M\n", dry_run=True, **COHO)["notes"][0]
    take("date,sex\n6/7/2019,M\n", dates="dmy", **COHO)
    assert column(project, "asl", "date") == ["2019-07-06"]


def test_a_year_column_supplies_or_disputes_the_year(project, take):
    take("year,date,sex\n1987,7-Jul,M\n,8-Jul,M\n2018,2019-07-09,F\n", **COHO)
    assert column(project, "asl", "date") == ["1987-07-07", "2019-07-09", "2022-07-08"]
    assert "2019-07-09 is not in 2018" in messages(project)


def test_ages_come_whole_in_parts_or_as_error_codes(project, take):
    take('date,totalAge,FW,SW\n7/14,"1,3",1,3\n7/14,,,3\n7/14,E10,,\n7/14,1.2,1,1\n', **COHO)
    assert [(r["age"], r["age_error"]) for r in rows(project, "asl")] == [
        ("1.3", None),
        ("x.3", None),
        (None, "10"),
        ("1.2", None),
    ]
    assert rules(project) == ["import_disagrees"]


def test_a_true_total_age_is_not_taken_for_a_european_one(take):
    assert take("date,Total age\n7/14,5\n", **COHO)["columns"]["Total age"] == "extra"


def test_adipose_present_is_reversed_and_a_bare_adipose_is_not_guessed(project, take):
    notes = take("date,Adipose Fin Present (Y/N)\n7/14,N\n7/14,Y\n", **COHO)["notes"]
    assert "opposite" in notes[0]
    assert "clipped or present" in take("date,Adipose Y/N\n7/15,y\n", **COHO)["notes"][0]
    assert column(project, "asl", "adipose_clip") == ["Y", "N", None]


def test_map_set_and_unit(project, take):
    take(
        "When,Size,FL\n7/14,61,9\n",
        mapping={"when": "date", "Size": "length_mm", "FL": "extra"},
        units={"length_mm": "cm"},
        **COHO,
    )
    assert [(r["length_mm"], r["length_type"], r["FL"]) for r in rows(project, "asl")] == [
        (610, "METF", "9")
    ]


def test_a_heading_can_give_the_length_type(project, take):
    take("date,Fork length\n7/14,610\n", **COHO)
    assert column(project, "asl", "length_type") == ["FL"]


def test_a_crews_own_arithmetic_is_checked(project, take):
    take(
        "date,tag code,wire sample,end,begin,Tagged\n2022-10-13,43803,Y,1250,0,1205\n",
        "cwt_log",
        **COHO,
    )
    assert "“Tagged” is 1205, but this sheet's values give 1250" in messages(project)


def test_a_tag_code_turned_into_a_date_is_held(project, take):
    assert take("date,tag code\n2022-10-13,4/30/1947\n", "juvenile", **COHO)["held"] == 1
    assert "spreadsheet has turned" in messages(project)
