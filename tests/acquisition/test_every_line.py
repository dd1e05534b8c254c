"""Each line of a device's file is read or listed, and none is read as something else."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import reduce
from operator import xor

import pytest
import xlsxwriter

from tests.support import rows


@dataclass
class Record:
    at: datetime
    number: int
    day_first: bool

    @property
    def hex(self):
        return f"3DD.{self.number:010X}"

    @property
    def decimal(self):
        return f"989.{self.number:012}"

    @property
    def oregon(self):
        return f"989_{self.number:012}"

    def date(self, mark="/", year="%Y"):
        return self.at.strftime(
            mark.join(("%d", "%m", year) if self.day_first else ("%m", "%d", year))
        )

    def clock(self, digits=3):
        return f"{self.at:%H:%M:%S.%f}"[: 9 + digits].rstrip(".")

    @property
    def iso(self):
        return f"{self.at:%Y-%m-%d}"


@dataclass
class Layout:
    heading: list[str]
    cells: Callable[[Record], list[str]]
    mark: str
    digits: int = 3  # of the second's fraction
    table: str = "pit_detections"
    is_resaved: bool = True  # a spreadsheet splits it into cells


def nmea(r):
    body = f"GPRMC,{r.at:%H%M%S},A,5832.5000,N,13340.5000,W,0.5,90,{r.at:%d%m%y},,,A"
    return [f"${body}*{reduce(xor, body.encode()):02X}"]


def orsr(r):
    return ["S", f"{r.iso} {r.clock()}", "G", "00:00:00.100", "A", r.oregon, "A1", "2"]


def old_logger(r):
    return ["D", r.iso, r.clock(2), "00:00:00.20", "HA", r.oregon, "A1", "2", "314"]


def converted(r):
    return [r.date(year="%y"), r.clock(2), "00:00:00.20", "A", r.oregon, "A1", "2", "314"]


ORSR = ["DTY", "ARR", "TRF", "DUR", "TTY", "TAG", "ANT", "NCD"]
CONVERTED = ["detection date", "time", "duration", "tag type", "tag id", "read count"]
MARKS = {"tab": "\t", "comma": ",", "space": " "}
LAYOUTS = {
    "is1001": Layout(
        [],
        lambda r: ["TAG:", "01", f"{r.at:%m/%d/%Y}", r.clock(), r.decimal],
        " ",
        is_resaved=False,
    ),
    "is1001 in cells": Layout([], lambda r: ["*TAG:", "1", "3", r.date(), r.clock(), r.hex], ","),
    "hpr": Layout([], lambda r: [r.date("-"), r.clock(0), "01", "TAG", f"*{r.hex}"], " ", 0),
    "hpr in cells": Layout([], lambda r: [r.date(), r.clock(0), "1", "TAG", r.decimal], "\t", 0),
    "device manager": Layout(
        ["Scan Date   Scan Time     HEX Tag ID      DEC Tag ID"],
        lambda r: [r.date(), r.clock(), r.hex, r.decimal],
        "  ",
        is_resaved=False,
    ),
    "device manager in cells": Layout(
        ["Scan Date,Scan Time,DEC Tag ID,Reader ID"],
        lambda r: [r.date(), r.clock(), r.decimal, "01"],
        ",",
    ),
    **{f"orsr {name}": Layout([m.join(ORSR)], orsr, m) for name, m in MARKS.items()},
    "orsr quoted": Layout(
        ["\t".join(f'"{name}"' for name in ORSR)], lambda r: [f'"{c}"' for c in orsr(r)], "\t"
    ),
    **{f"old logger {name}": Layout([], old_logger, m, 2) for name, m in MARKS.items()},
    **{f"converted {n}": Layout([m.join(CONVERTED)], converted, m, 2) for n, m in MARKS.items()},
    "lotek": Layout(
        ["Active scan_table:", "  10      149.340    Enabled    ID Tag"],
        lambda r: [r.date(year="%y"), r.clock(0), "10", "82", "A0", "120"],
        "   ",
        0,
        "radio_detections",
    ),
    "ats": Layout(
        ["Date,Time,Ant,Fr,Sig,Code"],
        lambda r: [r.date(), r.clock(0), "1", "9340", "120", "82"],
        ",",
        0,
        "radio_detections",
    ),
    "gps": Layout([], nmea, "", 0, "device_readings", is_resaved=False),
}
FOREIGN = [
    "changed the battery",
    "=~=~=~= PuTTY log 2022.08.02 12:40:45 =~=~=~=",
    "saw 3DD.003BC9A5F2 by hand",
    "\x7f\x03 ~~ \ufffd",
    "Total,12",
    "TAG: 01 13:00:00.000 989.001003070962",
    "$GPRMC,081411,A,5832.5000,N*00",
]


def resaved(cells, record, layout):
    """With a spreadsheet's short date, and no seconds."""
    at = record.at
    first, second = (at.day, at.month) if record.day_first else (at.month, at.day)
    line = layout.mark.join(cells).replace(record.clock(layout.digits), f"{at.hour}:{at:%M}")
    for date in (record.iso, record.date(), record.date("-"), record.date(year="%y")):
        line = line.replace(date, f"{first}/{second}/{at.year}", 1)
        if date in layout.mark.join(cells):
            break
    return line.replace("00:00:00.100", "00:00.1").replace("00:00:00.20", "00:00.2")


def damaged(rng, line, record, layout):
    """Changed so that its time or its tag can no longer be known."""
    clock, codes = record.clock(layout.digits), (record.hex, record.decimal, record.oregon)
    choices = [line[: rng.randrange(3, 12)], line[-rng.randrange(3, 10) :]]
    if clock in line:
        choices += [line.replace(clock, f"{clock[3:8]}.5"), line.replace(clock, f"2#{clock[2:]}")]
    if layout.table == "pit_detections":
        for wrong in ("989.0010031", "9.89001E+14", "3DD.003B"):
            choices.append(reduce(lambda text, code, w=wrong: text.replace(code, w), codes, line))
    return rng.choice(choices)


def generate(rng, layout):
    """The lines, the detection that each sound one holds, and the numbers of the others."""
    lines, expected, unreadable = list(layout.heading), [], set()
    at, day_first = datetime(2022, rng.randint(5, 9), 11), rng.random() < 0.5
    for n in range(40):
        at += timedelta(minutes=rng.randint(90, 300), seconds=rng.randrange(60))
        at = at.replace(microsecond=rng.randrange(10**layout.digits) * 10 ** (6 - layout.digits))
        record = Record(at, rng.randrange(10**9, 2 * 10**9) | 1, day_first)
        cells = layout.cells(record)
        line, time, chance = layout.mark.join(cells), at, 1 if n in (0, 39) else rng.random()
        if chance < 0.35:
            lines.append(
                rng.choice(FOREIGN) if chance < 0.15 else damaged(rng, line, record, layout)
            )
            unreadable.add(len(lines))
            continue
        if chance < 0.55 and layout.is_resaved:
            line, time = resaved(cells, record, layout), at.replace(second=0, microsecond=0)
        lines += [line] + [""] * (rng.random() < 0.1)
        is_pit = layout.table == "pit_detections"
        expected.append((time, record.hex if is_pit else None))
    return lines, expected, unreadable


def save(rng, path, lines, layout):
    if rng.random() < 0.3:
        with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as workbook:
            sheet = workbook.add_worksheet()
            for n, line in enumerate(lines):
                sheet.write_row(
                    n, 0, line.split(layout.mark) if layout.mark in ("\t", ",") else [line]
                )
    else:
        end = rng.choice(["\n", "\r\n"])
        path.write_bytes((end.join(lines) + end).encode(rng.choice(["utf-8", "utf-16"])))


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_line_is_read_rightly_or_listed(project, tmp_path, name):
    layout = LAYOUTS[name]
    for seed in range(6):
        rng, path, site = random.Random(f"{name} {seed}"), tmp_path / f"{seed}.log", f"Site {seed}"
        lines, expected, unreadable = generate(rng, layout)
        save(rng, path, lines, layout)
        [report] = project.load(path, site=site)
        stored = [
            (datetime.fromisoformat(row["time"]), row.get("pit"))
            for row in rows(project, layout.table)
            if row["site"] == site
        ]
        assert stored == expected, seed
        listed = {*report["damaged_lines"], *report["other_lines"]}
        headings = set(range(1, len(layout.heading) + 1))
        assert [lines[n - 1] for n in (listed - headings) ^ unreadable] == [], seed
        if layout.table == "pit_detections":
            assert not [n for n in report["other_lines"] if "989_0" in lines[n - 1]], seed


@pytest.mark.parametrize(
    "stray",
    [
        "MSG: 01 07/1 08:00:01.000 3DD.003BC9A5F3\n",
        "MSG: 01 07/12/2022 08:00:00.000 Started 08:00:01.000 3DD.003BC9A5F3\n",
        "ALM: 01 07/12/2022 08:00:00.000 MSG: x\n08:00:01.000 3DD.003BC9A5F3\n",
        "TAG: 01 07/12/2022 08:00:01.000 989.0010030709\n",
    ],
)
def test_a_tag_cannot_hide_among_an_is1001s_ordinary_lines(project, write, stray):
    [report] = project.load(write("TAG: 01 07/12/2022 08:00:00.000 3DD.003BC9A5F2\n" + stray))
    assert (report["added"], max(report["damaged_lines"])) == (1, 1 + stray.count("\n"))
