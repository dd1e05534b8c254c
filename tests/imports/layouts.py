"""Made-up records, written out in the layouts that crews use."""

import csv
from dataclasses import dataclass, field
from datetime import date, timedelta

import xlsxwriter

CODES = {
    "chinook": ["Chinook", "CN", "CK", "King", "Oncorhynchus tshawytscha"],
    "sockeye": ["Sockeye", "SK", "O. nerka"],
    "coho": ["Coho", "CO", "coho salmon"],
    "chum": ["Chum", "CM"],
}


@dataclass
class Sheet:
    form: str
    headings: list[list[str]]
    body: list[list]
    records: list[dict]  # what the body must give
    options: dict = field(default_factory=dict)
    days: int = 1  # how many of the first columns give the date
    merged: list[tuple[int, int]] = field(default_factory=list)  # rows of the first column

    def write(self, folder, rng):
        grid = [*self.headings, *self.body]
        if not self.merged and rng.random() < 0.6:
            with (path := folder / "made_up.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, delimiter=rng.choice(",;\t")).writerows(grid)
            return path
        with xlsxwriter.Workbook(path := folder / "made_up.xlsx") as book:
            sheet, top = book.add_worksheet(), len(self.headings)
            for first, last in self.merged:
                sheet.merge_range(top + first, 0, top + last, 0, "")
            for index, cells in enumerate(grid):
                for place, cell in enumerate(cells):
                    if cell != "":
                        sheet.write(index, place, cell)
        return path


def _days(rng):
    start = date(2022, 7, rng.randint(13, 20))
    return [start + timedelta(n) for n in range(rng.randint(3, 6))]


def _spelled(rng):
    spelling = rng.choice(["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d-%b-%y"])
    return lambda day: day.strftime(spelling)


def _dated(rng, sheet, days):
    """Puts the date of each row in front of it, in one of four ways."""
    way, spelled = rng.choice(["each", "parts", "once", "merged"]), _spelled(rng)
    has_runs = len(set(days)) < len(days)
    for index, (day, cells) in enumerate(zip(days, sheet.body, strict=True)):
        is_first = index == 0 or days[index - 1] != day
        if way == "parts":
            cells[:0] = [day.year, day.month, day.day]
        else:
            cells.insert(0, spelled(day) if way == "each" or is_first else "")
        if way == "merged" and has_runs and is_first:
            sheet.merged.append((index, index + days.count(day) - 1))
    names = ["Year", "Month", "Day"] if way == "parts" else ["Date"]
    for index, cells in enumerate(sheet.headings):
        cells[:0] = names if index == 0 else [""] * len(names)
    sheet.days = len(names)
    return sheet


def _with_totals(rng, sheet):
    """For a sheet whose other columns are all counts."""
    if rng.random() < 0.5:
        sheet.headings[0].append("Total")
        for cells in sheet.body:
            cells.append(sum(cell or 0 for cell in cells[sheet.days :]))
    if rng.random() < 0.5:
        columns = zip(*(cells[sheet.days :] for cells in sheet.body), strict=True)
        sums = [sum(cell or 0 for cell in cells) for cells in columns]
        sheet.body.append(["Total", *[""] * (sheet.days - 1), *sums])
    return sheet


def _count(rng):
    return rng.choice([0, "", rng.randint(1, 90), rng.randint(1, 90), rng.randint(100, 900)])


def measured_fish(rng):
    sexes = rng.choice([{"M": "M", "F": "F"}, {"M": 1, "F": 2}, {"M": 0, "F": 1}])
    is_gilbert_rich, missing = rng.random() < 0.5, rng.choice(["", "NA", -99, 9999])
    names = ["Species", "Sex f=1 m=0" if sexes["M"] == 0 else "Sex", "Length", "Age"]
    headings = rng.choice([[names], [["Fish", "", "Fork", "Scale"], names]])
    sheet = Sheet("asl", headings, [], [], {"ages": "gilbert-rich"} if is_gilbert_rich else {})
    days = [day for day in _days(rng) for _ in range(rng.randint(2, 3))]
    for day in days:
        species, sex = rng.choice(list(CODES)), rng.choice("MF")
        length, fresh, ocean = rng.randint(520, 680), rng.randint(0, 2), rng.randint(2, 4)
        length = None if rng.random() < 0.15 else length
        age = f"{fresh + ocean + 1}{fresh + 1}" if is_gilbert_rich else f"{fresh}.{ocean}"
        sheet.body.append([rng.choice(CODES[species]), sexes[sex], length or missing, age])
        sheet.records.append(
            {"date": str(day), "species": species, "sex": sex, "length_mm": length}
            | {"age": f"{fresh}.{ocean}"}
        )
    return _dated(rng, sheet, days)


def _across(rng, axis, columns, days, options):
    """`columns` has what each heading says of its counts."""
    sheet = Sheet("weir_count", [list(columns)], [], [], options | {"across": axis})
    for day in days:
        sheet.body.append(
            counts := [rng.randint(1, 50), *(_count(rng) for _ in range(len(columns) - 1))]
        )
        sheet.records += [
            {"date": str(day.replace(year=said.get("year", day.year))), "count": count}
            | {name: value for name, value in said.items() if name != "year"}
            for count, said in zip(counts, columns.values(), strict=True)
            if count != ""
        ]
    return sheet


def species_across(rng):
    columns = {rng.choice(CODES[name]): {"species": name} for name in rng.sample(list(CODES), 3)}
    days = _days(rng)
    return _with_totals(rng, _dated(rng, _across(rng, "species", columns, days, {}), days))


def hours_across(rng):
    spelling, first = rng.choice(["{:02}00", "{}:00", "{:02}:00"]), rng.randint(0, 15)
    columns = {spelling.format(h): {"time": f"{h:02}:00"} for h in range(first, first + 5)}
    days, given = _days(rng), {"values": {"species": "coho"}}
    return _with_totals(rng, _dated(rng, _across(rng, "time", columns, days, given), days))


def years_across(rng):
    columns, days = {str(year): {"year": year} for year in range(2018, 2022)}, _days(rng)
    sheet = _across(rng, "year", columns, days, {"values": {"species": "coho"}})
    sheet.headings[0].insert(0, "Date")
    for day, cells in zip(days, sheet.body, strict=True):
        cells.insert(0, f"{day.day}-{day:%b}")
    return _with_totals(rng, sheet)


def directions(rng):
    is_split, words = rng.random() < 0.5, rng.choice([("up", "down"), ("U", "D"), ("US", "DS")])
    names = ["Time", "Species", *(["Up", "Down"] if is_split else ["Count", "Direction"])]
    sheet, days = Sheet("weir_count", [names], [], []), [d for d in _days(rng) for _ in range(2)]
    for index, day in enumerate(days):
        up, down, is_down = rng.randint(1, 60), rng.randint(0, 8), index % 3 == 1
        net = up - down if is_split else -up if is_down else up
        sheet.body.append([f"{index + 6}:30", "coho", up, down if is_split else words[is_down]])
        sheet.records.append({"date": str(day), "time": f"{index + 6:02}:30", "count": net})
    return _dated(rng, sheet, days)


def plus_counts(rng):
    is_beside = rng.random() < 0.5
    names = ["Species", "Fork length", "Plus count" if is_beside else "Count"]
    sheet, days = Sheet("juvenile", [names], [], []), [d for d in _days(rng) for _ in range(2)]
    for index, day in enumerate(days):
        length, more = rng.randint(40, 90), rng.choice([0, rng.randint(2, 400)])
        fish = {"date": str(day), "length_mm": length, "count": None}
        rest = {"date": str(day), "length_mm": None, "count": more}
        if index % 2 == 0:
            sheet.body.append(["coho", length, more if is_beside else ""])
            sheet.records += [fish, rest] if is_beside and more else [fish]
        else:
            sheet.body.append(["coho", "", more])
            sheet.records.append(rest)
    return _dated(rng, sheet, days)


LAYOUTS = (measured_fish, species_across, hours_across, years_across, directions, plus_counts)
