import xlsxwriter

from fieldapp.ui.imports.lab_dialog import LabDialog
from tests.support import FISH, column


def test_a_labs_own_sheet_and_headings_are_chosen_before_the_ages_are_applied(
    start, project, tmp_path
):
    project.add("asl", FISH | {"card": "012", "position": 1})
    with xlsxwriter.Workbook(path := tmp_path / "ages.xlsx") as workbook:
        for title, age in (("First read", "1.2"), ("Second read", "1.3")):
            sheet = workbook.add_worksheet(title)
            sheet.write_row(0, 0, ["Gum", "Position", "Age"])
            sheet.write_row(1, 0, ["12", 1, age])
    crew = start(project, "import")
    dialog = LabDialog(crew.page)
    dialog.open()
    dialog.open_file(path)
    crew.settle()
    assert "several sheets" in dialog.notice.text()
    assert "--" not in dialog.notice.text()

    dialog.sheets.choose("Second read")
    crew.settle()
    dialog.columns.pickers["Gum"].choose("card")
    crew.settle()
    assert "1 to apply" in dialog.notice.text()
    assert column(project, "asl", "age") == [None]

    dialog._apply.click()
    crew.settle()
    assert column(project, "asl", "age") == ["1.3"]
