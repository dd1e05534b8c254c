"""Lines are of our own making, in the shapes that manuals and real logs show."""

from datetime import datetime, timedelta
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldapp import FieldappError
from fieldapp.devices import clocks, files
from fieldapp.devices.drivers import DRIVERS, counters
from fieldapp.devices.events import (
    Alarm,
    DamagedLine,
    Detection,
    GpsFix,
    Jump,
    Measurement,
    Note,
    PlainDetections,
    Request,
    SkippedLine,
    Status,
)
from fieldapp.devices.framing import Framer
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.simulated_lines import SimulatedLines
from fieldapp.forms.protocol import RadioSettings

NOW = datetime(2022, 7, 12, 8, 0)
PIT = "3DD.003BC9A5F2"


def heard(device, *pieces, kinds=(Detection, Measurement, GpsFix), **setup):
    parser = DRIVERS[device].parser(DeviceSetup(device, **setup))
    framer = Framer(parser.ends)
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    events = [e for piece in data for line in framer.feed(piece) for e in parser.parse(line, NOW)]
    return [event for event in events if isinstance(event, kinds)]


def values(device, text, **setup):
    return [event[:2] for event in heard(device, text, **setup)]


@pytest.mark.parametrize(
    ("device", "line", "expected"),
    [
        (
            "is1001",
            "TAG: 01 09/03/2021 02:22:09.850 989.001003070962",
            (PIT, "2021-09-03 02:22:09.850", "", "01"),
        ),
        (
            "is1001",
            f"fs*TAG: 0A 03 03/29/2022 14:34:07.380 {PIT} 12.5C",
            (PIT, "2022-03-29 14:34:07.380", "03", "0A"),
        ),
        (
            "biomark-handheld",
            f"03-07-2012 11:46:28 01 TAG {PIT}",
            (PIT, "2012-07-03 11:46:28.000", "", "01"),
        ),
        ("pit-generic", "LA 989 001003070962", (PIT, "2022-07-12 08:00:00.000")),
        ("pit-generic", "#12,989001003070962,ok", (PIT,)),
        ("pit-generic", "7F7D0B2A1C", ("7F7D0B2A1C",)),
        (
            "oregon-rfid",
            "2018-11-21 10:22:24.44 00:00:00.92 HA 900_226000054864  10 1649 DETECT",
            ("384.349EA72A50", "2018-11-21 10:22:24.440", "", "", 0.92, 10),
        ),
        (
            "oregon-rfid",
            "D,2015-12-03,15:39:53.34,00:01:00.20,HR,0000_0000000183783293,A3,2,",
            ("0000_0000000183783293", "2015-12-03 15:39:53.340", "A3", "", 60.2, 2),
        ),
        (
            "oregon-rfid",
            "DTY  ARR  DUR  TCHTTY  TAG  NCD\rS  2019-07-08 14:11:50.90003d 10:00:00.000 HDX "
            " W  0000_000000000904   2",
            ("0000_000000000904", "2019-07-08 14:11:50.900", "", "", 295_200, 2),
        ),
        (
            "oregon-rfid",
            "S 2019-07-04 23:01:44.500 G 00:00:00.000 HW 1790_337769542555 0.9 1",
            ("1790_337769542555", "2019-07-04 23:01:44.500", "", "", 0, None, True),
        ),
    ],
)
def test_a_line_gives_its_detection(device, line, expected):
    [found] = heard(device, line + "\r\n")
    assert found[: len(expected)] == expected


@pytest.mark.parametrize(
    ("device", "line"),
    [
        ("is1001", "TAG: 01 09/03/2021 02:22:09.850 989.00100307096"),
        ("is1001", f"TAG: 01 13/03/2021 02:22:09.850 {PIT}"),
        ("is1001", f"021 02:22:09.850 {PIT}"),
        ("biomark-handheld", f"07-20-2012 11:46:28 01 TAG {PIT}"),
        ("oregon-rfid", "D 2018-05-01 12:39:59.82 00:00:00.00 HR 0000_0000000138617LI    1     7"),
        ("oregon-rfid", "DTY,ARR,TAG,NCD\rS,2019-05-17 04:50:52.800,0000_000000017476"),
        ("gps", "$GPRMC,081411,A,5832.5000,N,13340.5000,W,0.5,90,120722,,,A*00"),
    ],
)
def test_a_damaged_line_is_reported_and_gives_no_reading(device, line):
    assert [
        type(event) for event in heard(device, line + "\n", kinds=DamagedLine | Detection | GpsFix)
    ] == [DamagedLine]


def test_single_reads_that_a_summary_repeats_are_not_counted():
    line = "\t2021-07-30 15:56:28.100\t00:00:00.100\tA\t900_226000054864\tA2\n"
    [found] = heard("oregon-rfid", f"DTY\tARR\tDUR\tTTY\tTAG\tANT\nI{line}I{line}S{line}")
    assert found.antenna == "A2"


def test_an_is1001_reports_its_health_and_its_clock():
    lines = (
        "SRP: 01 07/12/2022 08:01:30.000 16,0,0,2,3,-2,284,3,47,235,159,45,9,384,176,0,0,0,0,0\n"
    )
    lines += "rALM: 01 02 07/12/2022 08:01:30.000 Node Noise High\n"
    status = {
        n: v for event in heard("is1001", lines, kinds=Status) for n, v in event.values.items()
    }
    assert status == {
        "memory_pct": 3,
        "battery_v": 23.5,
        "antenna_a": 4.5,
        "noise_pct": 9,
        "clock_offset_s": 90,
    }
    assert heard("is1001", lines, kinds=Alarm) == [Alarm("Node Noise High", "02")]


@pytest.mark.parametrize(("in_memory", "is_short"), [(2, False), (3, True)])
def test_a_download_is_held_against_the_readers_own_count(in_memory, is_short):
    tags = f"*TAG: 01 07/01/2022 08:00:00.000 {PIT}\n" * 2
    lines = (
        f"INF: Tags Download Started\n{tags}INF: Download Complete\n  Tags In Memory:  "
        f"{in_memory} (0%)\n"
    )
    _, ask, validation = heard("is1001", lines, kinds=Request | Note)
    assert (ask, validation.is_warning) == (Request("status"), is_short)


@pytest.mark.parametrize(
    ("device", "text", "setup", "expected"),
    [
        ("counter", "08:15:02 7/12 count 12,480 at 3.5\r", {}, [("count", 12_480)]),
        ("counter", "M1,12480\r", {}, [("count", 12_480)]),
        ("counter", "12480\r3\r", {}, [("count", 12_480), ("reset", 12_480), ("count", 3)]),
        ("counter", "99998\r1\r", {}, [("count", 99_998), ("rollover", 100_000), ("count", 1)]),
        ("counter", "12480\r12412490\r12491\r", {}, [("count", 12_480), ("count", 12_491)]),
        ("counter", "12480\r490\r12491\r", {}, [("count", 12_480), ("count", 12_491)]),
        (
            "counter",
            "12480\r40\r41\r",
            {},
            [("count", 12_480), ("reset", 12_480), ("count", 40), ("count", 41)],
        ),
        (
            "counter",
            "12412490\r12491\r12492\r",
            {},
            [("count", 12_412_490), ("count", 12_491), ("count", 12_492)],
        ),
        ("counter", "480\r4481\r482\r", {}, [("count", 480), ("count", 482)]),
        ("detector", "50 1\r551 1\r52 1\r", {"mode": "reading"}, [("tag", 2)]),
        ("detector", "50 1\r5051 1\r52 1\r", {"mode": "reading"}, [("tag", 2)]),
        ("detector", "50 1\r9000 1\r9001 1\r", {"mode": "reading"}, [("tag", 1)]),
        ("counter", "OK\rJAM\rOK\r", {"mode": "event", "pattern": "OK"}, [("injection", 1)] * 2),
        ("detector", "TAG\rNo Tag\rNOTAG\rready\r", {}, [("tag", 1), ("no_tag", 1), ("no_tag", 1)]),
        (
            "detector",
            "T 50 U 1\rT 53 U 1\rT 53 U 2\r",
            {"mode": "reading"},
            [("tag", 3), ("no_tag", 1)],
        ),
        ("balance", "  12.9 g ?\r\n  12.5 g\r\n", {}, [("weight_g", 12.5)]),
        ("balance", "S D  99.00 g\rS +\rS S   100.00 g\r", {}, [("weight_g", 100)]),
        (
            "balance",
            "US,+001200.0  g\rOL,+999999.9  g\rST,+001.2345 kg\r",
            {},
            [("weight_g", 1234.5)],
        ),
        ("balance", "QT,+00000025 PC\r  25 PCS\r -1.0 g\r", {}, []),
        ("board", "%t,1#%l,265#%l,0#", {}, [("length_mm", 265)]),
        ("board", "74.5\r", {"unit": "cm"}, [("length_mm", 745)]),
    ],
)
def test_counts_weights_and_lengths(device, text, setup, expected):
    assert values(device, text, **setup) == expected


def test_a_streaming_balance_gives_one_weight_a_fish():
    stream = "".join(
        f" {grams} g\r" for grams in ("3.2", "3.2", "3.3", "0.1", "0.2", "3.3", "0.0", "3.3")
    )
    assert [event.value for event in heard("balance", stream) if event.is_new_fish] == [
        3.2,
        3.3,
        3.3,
    ]


def test_a_balances_key_can_send_one_weight_twice():
    parser = DRIVERS["balance"].parser(DeviceSetup("balance"))
    times = (NOW, NOW + timedelta(seconds=0.2), NOW + timedelta(seconds=9))
    assert [type(parser.parse(" 3.2 g", at)[0]) for at in times] == [
        Measurement,
        SkippedLine,
        Measurement,
    ]


def test_only_a_true_fix_is_a_position():
    def sentence(status, mode):
        body, total = f"GPRMC,081411,{status},5832.5000,N,13340.5000,W,0.5,90,120722,,,{mode}", 0
        for letter in body:
            total ^= ord(letter)
        return f"${body}*{total:02X}\r\n"

    found = heard("gps", sentence("V", "N"), sentence("A", "S"), sentence("A", "A"))
    assert found == [GpsFix(58.541667, -133.675, "2022-07-12 08:14:11")]


@pytest.mark.parametrize("lines", ["484\r5\r486\r", "484\r2485\r486\r"])
def test_a_count_that_the_next_one_disproves_is_a_jump(lines):
    [jump] = heard("counter", lines, kinds=Jump)
    assert (jump.is_confirmed, "gone on from 486" in jump.text) == (True, True)


def test_of_two_lines_run_together_the_whole_one_is_read():
    line = f"TAG: 01 09/03/2021 02:22:09.850 3DD.003BTAG: 01 09/03/2021 02:22:10.850 {PIT}\r"
    damaged, read = heard("is1001", line, kinds=(DamagedLine, Detection))
    assert (type(damaged), read[:2]) == (DamagedLine, (PIT, "2021-09-03 02:22:10.850"))


def test_a_counter_is_taught_by_one_line_and_its_display():
    pattern = counters.number_pattern("MK4 #0217  CNT=012480  BAT 12", "12,480")
    assert values("counter", "MK4 #0217 CNT=012481  BAT 11\rERR 5\r", pattern=pattern) == [
        ("count", 12_481)
    ]
    with pytest.raises(FieldappError, match="not in the line"):
        counters.number_pattern("CNT=12480", "12840")


@pytest.mark.parametrize(
    ("tag", "no_tag", "later"),
    [
        ("08:15:02 +", "08:15:09 -", ("09:01:00 -", "09:01:01 +")),
        ("0041,1", "0042,0", ("0043,0", "0044,1")),
    ],
)
def test_a_detector_is_taught_by_a_line_of_each_kind(tag, no_tag, later):
    first, second = counters.line_patterns(tag, no_tag)
    found = values("detector", "\r".join(later) + "\r", pattern=first, no_tag_pattern=second)
    assert found == [("no_tag", 1), ("tag", 1)]


@pytest.mark.parametrize("poll", ["MEE", "rdp", "C\r\nMEE", "ER", "CLEAR"])
def test_a_command_that_erases_is_never_accepted(poll):
    with pytest.raises(FieldappError, match="never sent"):
        DeviceSetup("counter", poll=poll).check()


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("-3600", -3600),
        ("+1h", 3600),
        ("-2d 3h", -183_600),
        ("2012-01-01 00:10 = 2012-01-02 00:11:05", 86_465),
    ],
)
def test_clock_offsets(text, seconds):
    assert clocks.read_offset(text) == seconds


def test_which_days_are_doubted():
    sound = {"2021-12-30", "2022-01-01", "2022-07-12"}
    wrong = {"2020-01-01", "2020-01-09", "2002-11-26", "2033-01-19"}
    assert clocks.suspect_days(sound | wrong, "2022-08-01", 2022) == wrong
    assert clocks.suspect_days(sound, "2009-01-01", 2022) == set()


# Properties.

SAMPLES = {
    name: "".join(SimulatedLines(name, [PIT]).next_reading() for _ in range(4)).encode()
    for name in DRIVERS
}
SAMPLES["is1001"] += SimulatedLines("is1001").answer("RFS").encode()
FILE_LINES = (
    "changed: 01/24/19  16:16:59", "  63      149.630    Enabled",
    "01/24/19  16:17:02  63  86  AH0  208",
    "Scan Date,Scan Time,HEX Tag ID", f"09/16/2021,07:46:24.000,{PIT}", "-----  ----",
    "21,152,13,45,1,1063,15,120,3", "Date, Ant, Fr, Sig, Code", "7/12/22 8:15, 1, 1063, 120, 15",
    "--------- Upload #2, 3 records ---------", "DTY,ARR,TAG,NCD", "3 records",
)  # fmt: skip
REAL = [line for data in SAMPLES.values() for line in data.decode().splitlines()] + list(FILE_LINES)


@st.composite
def garbled(draw):
    line = draw(st.sampled_from(REAL))
    start = draw(st.integers(0, len(line)))
    noise = draw(
        st.text("0123456789 ,.-/:*#$\0\r²٣ÿAe", max_size=6)
        | st.just("9" * 500)
        | st.text(max_size=3)
    )
    return line[:start] + noise + line[start + draw(st.integers(0, 6)) :]


LINES = st.lists(garbled() | st.sampled_from(REAL) | st.text(max_size=30), max_size=25)


@pytest.mark.parametrize("device", DRIVERS)
@given(
    junk=st.binary(max_size=40) | st.just(b"x" * 5000), cuts=st.lists(st.floats(0, 1), max_size=30)
)
def test_no_split_of_the_bytes_changes_the_result(device, junk, cuts):
    data = SAMPLES[device] + junk + b"\r\n" + SAMPLES[device]
    ends = sorted({0, len(data), *(int(cut * len(data)) for cut in cuts)})
    whole = heard(device, data, kinds=object)
    assert heard(device, *(data[a:b] for a, b in pairwise(ends)), kinds=object) == whole
    assert any(isinstance(event, Detection | Measurement | GpsFix) for event in whole)


@given(LINES)
def test_no_garbage_makes_a_parser_raise(lines):
    setups = [DeviceSetup(name) for name in DRIVERS] + [
        DeviceSetup("counter", mode="event"),
        DeviceSetup("detector", mode="reading"),
    ]
    live = [DRIVERS[setup.device].parser(setup) for setup in setups]
    text = "\n".join(lines) + "\n"
    events = [event for parser in live for line in lines for event in parser.parse(line, NOW)]
    for kind in files.FORMATS:
        parser = kind.parser(DeviceSetup(kind.device), RadioSettings())
        events += [*(event for _, event in parser.parse_text(text, 1)), *parser.finish()]
    files.recognize(text)
    assert all(len(event.pit) >= 10 for event in events if isinstance(event, Detection))


@given(
    st.lists(garbled() | st.sampled_from(SAMPLES["is1001"].decode().splitlines()[:4]), max_size=60)
)
def test_the_fast_reading_of_a_log_agrees_with_the_slow(lines):
    text = "".join(line.replace("\r", "") + "\n" for line in lines)
    make = DRIVERS["is1001"].parser
    fast = []
    for _, event in make(DeviceSetup("is1001")).parse_text(text, 1):
        fast += (
            event.rows
            if isinstance(event, PlainDetections)
            else [event[:4]]
            if isinstance(event, Detection)
            else []
        )
    slow = [
        e[:4]
        for line in text.split("\n")
        for e in make(DeviceSetup("is1001")).parse(line, None)
        if isinstance(e, Detection)
    ]
    assert fast == slow
