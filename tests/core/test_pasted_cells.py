import pytest

from fieldapp.core import pasted_cells
from tests.support import file_of


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("785\r\n", [["785"]]),
        ("M\t500\r\nF\r\n", [["M", "500"], ["F", ""]]),
        ("500\n\n510\n", [["500"], [""], ["510"]]),
        ('"two\nlines"\t29"\n', [["two\nlines", '29"']]),
        ('"Big one\t500\nok\t510\n', [['"Big one', "500"], ["ok", "510"]]),
    ],
)
def test_cells_are_read_as_a_spreadsheet_copies_them(text, cells):
    assert pasted_cells.read_cells(text) == cells


def test_each_cell_lands_or_says_why_not(project):
    form = file_of(project).form("asl")
    columns = [form.columns[name] for name in ("species", "length_mm", "stat_week")]
    cells = [["", "5o0", "29", "more"], ["coho", "", "", ""], ["pink", "", "", ""]]
    laid = pasted_cells.lay_over(file_of(project), form, cells, range(3, 5), columns)
    assert [(cell.row, cell.text, cell.fault[:24]) for cell in laid] == [
        (3, "", "Species cannot be blank."),
        (3, "5o0", "Length: “5o0” is not a n"),
        (3, "29", "Stat week is calculated,"),
        (3, "more", "There is no column here."),
        (4, "coho", ""),
        (4, "", ""),
        (None, "pink", "There is no fish here: t"),
    ]
