"""Oregon RFID readers: the ORSR and ORMR, and the older HDX data loggers."""

import re
from collections.abc import Iterator
from datetime import datetime

from fieldapp.devices import resaved
from fieldapp.devices.events import DamagedLine, Detection, DeviceEvent, Note, SkippedLine
from fieldapp.devices.parser import CLOCK, RUN_TOGETHER, Parser, bad_time, tag_code
from fieldapp.devices.setup import DeviceSetup
from fieldapp.devices.times import DATE, DURATION, TIME, from_serial, read_duration
from fieldapp.errors import counted

_WHEN = re.compile(rf"(?<!\S)(?P<date>{DATE})(?:T|\s+)(?P<clock>{TIME})")
_AS_WRITTEN = re.compile(rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}[ \t]{CLOCK}\.[0-9]{{2}}")
_CODE = re.compile(
    r"[0-9]{3,4}[._](?:[0-9]{16}|[0-9]{12})|(?!9[0-9]{2}\.[0-9]{10})[0-9A-F]{3}\.[0-9A-F]{10}"
)
# A converted export has no D, and one letter for the kind of tag.
_OLD = re.compile(
    rf"(?P<stored>D\s+)?{_WHEN.pattern}\s+(?P<duration>{DURATION}|0:00|0)\s+(?P<type>[HF]?[A-Z])"
    r"\s+(?P<code>\S+)(?:\s+(?P<antenna>A[0-9]+))?\s+(?P<reads>[0-9]{1,9})"
    r"(?:\s+[0-9.]+)?(?:\s+(?P<antenna_last>A[0-9]+))?(?P<last>\s+DETECT)?"
)
_KIND = re.compile(r"([SIEDB])\s+(?:\S*[0-9]|#|[A-Z][a-z]{2} [0-9])")
_CELL = re.compile(rf"{DATE} +{TIME}|[0-9]{{1,3}}d \S+|\S+")
_UPLOAD = re.compile(r"(?i)-+ upload (#[0-9]+, (?P<count>[0-9]{1,9}) records|.*start) -+")
_CONVERTED_HEADING = re.compile(r"(?i)detection date\W+time\W+duration")
_CONVERTED_EVENT = re.compile(rf"{_WHEN.pattern}\s+[A-Za-z]{{3}}")
_MARKS = re.compile(
    rf"(?m)Oregon RFID|^[ ,;\t]{{0,9}}DTY\W+[A-Z]{{3}}|[0-9] H[A-Z] +[0-9]{{3,4}}_[0-9]{{12}}"
    rf"|^[SIEDB][ ,;\t]+[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}[ ,\t]{CLOCK}\.[0-9]{{2}}"
    r"|^(?=.{0,200}\bARR\b)(?=.{0,200}\bTAG\b)[ ,;|\t]*(?:[A-Z]{3}[ ,;|\t]*){2,}$"
    rf"|:[0-9]{{2}}[.,0-9]*[ ,;|\t]+[HF]?[ARWP][ ,;|\t]+[0-9]{{3,4}}_[0-9]{{12}}"
)


def fits(opening: str) -> bool:
    text = opening.replace('"', "")
    return bool(_MARKS.search(text) or _CONVERTED_HEADING.search(text))


class Oregon(Parser):
    writes_fractions = True

    def __init__(self, setup: DeviceSetup) -> None:
        super().__init__(setup)
        self._columns: list[str] = []
        self._site = ""
        self._records: int | None = None  # so far in the upload under way
        self._declared: int | None = None
        self._has_uploads = self._is_converted = self._is_among_records = False
        self._live_in_file: list[Detection] = []
        self._unsummed: dict[str, None] = {}  # codes of single reads that await their summary

    def read(self, line: str, now: datetime | None) -> Iterator[DeviceEvent]:
        cells = resaved.cells(line)
        if re.match(r'"[0-9]+"\W+[SIEDB]"', line):  # R numbers its rows
            cells = cells[1:] or [cells[0].partition(" ")[2]]
        text = "\t".join(cells)
        if now and _WHEN.search(text) and _CODE.search(text) and not _AS_WRITTEN.search(text):
            # No spreadsheet has had a live line, so another form of time is noise on the wire.
            yield DamagedLine("its time cannot be read")
            return
        named = self._by_heading(cells, is_padded=line.rstrip(" ").endswith(("\t", ",", ";")))
        kind = found[1] if (found := _KIND.match(text)) else ""
        if "DTY" in self._columns[1:] and named.get("DTY") in ("S", "I", "E"):
            kind = named["DTY"]
        is_converted = self._is_converted and bool(re.match(DATE, text))
        is_untyped = self._columns and "DTY" not in self._columns and _WHEN.search(text)
        if (kind or is_converted) and self._records is not None:
            self._records += 1
        self._is_among_records |= bool(kind)
        if old := _OLD.fullmatch(text):
            yield self._old_logger(old, cells, now)
        elif kind == "S" or (not kind and is_untyped):
            yield self._summary(text, cells, named)
        elif kind == "B":
            yield DamagedLine("the reader marks it corrupt")
        elif kind == "I":
            self._unsummed |= dict.fromkeys(_CODE.findall(text) if now is None else ())
            yield SkippedLine("a single read, which its summary line covers", has_tag=True)
        elif kind == "E" or (is_converted and _CONVERTED_EVENT.match(text)):
            yield SkippedLine("event")
        elif kind or is_converted:
            yield bad_time(text, "its values are garbled")
        elif re.search(rf"{CLOCK}.*\s({_CODE.pattern})", text):
            yield DamagedLine("the start of the line is missing")
        else:
            self._is_among_records = False
            yield from self._between_records(line.rstrip(" \t,;").replace('"', ""), cells)

    def _code(self, cell: str, cells: list[str]) -> str | None:
        # A short code that ends its line may have been cut, and not have lost zeros.
        code = self.code_in_cell(cell) if cell in cells[:-1] and "_" not in cell else cell
        return code if _CODE.fullmatch(code) else None

    def _old_logger(
        self, match: re.Match[str], cells: list[str], now: datetime | None
    ) -> DeviceEvent:
        if (time := self.time_of(match["date"], match["clock"])) is None:
            return DamagedLine("its date cannot be read")
        if (code := self._code(match["code"], cells)) is None:
            is_rounded = resaved.is_rounded(match["code"])
            return DamagedLine(resaved.ROUNDED if is_rounded else "its values are garbled")
        if len(cells) == 1 and re.match("[0-9]:..:", match["duration"]):
            return DamagedLine("its values are garbled")  # the logger writes two digits
        is_last = bool(match["last"])
        is_stored = bool(match["stored"]) or self._is_converted or len(match["type"]) == 1
        pit, is_noise = tag_code(code)
        found = Detection(
            pit,
            time,
            match["antenna"] or match["antenna_last"] or "",
            self._site,
            read_duration(match["duration"]) or 0.0,
            int(match["reads"]),
            is_noise,
            is_last,
        )
        self._has_uploads |= is_stored
        if is_stored or (is_last and now):
            return found
        if is_last:
            self._unsummed.pop(code, None)
            self._live_in_file.append(found)
            return SkippedLine("a live reading, which is decided at the end", has_tag=True)
        if self._is_among_records and now is None:
            return DamagedLine("the start of the line is missing")
        if now is None:
            self._unsummed[code] = None
        return SkippedLine("a single read, until the tag has gone", has_tag=True)

    def _by_heading(self, cells: list[str], is_padded: bool) -> dict[str, str]:
        """Nothing, unless the line fits the last heading."""
        names = self._columns
        if not names:
            return {}
        cells = cells if len(cells) > 1 else _CELL.findall(cells[0])
        if "ARR" in names and len(cells) == len(names) + 1:
            # Split at its spaces, the date and the time have a cell each.
            at = names.index("ARR")
            if _WHEN.fullmatch(joined := " ".join(cells[at : at + 2])):
                cells = [*cells[:at], joined, *cells[at + 2 :]]
        if is_padded:
            cells = cells + [""] * (len(names) - len(cells))
        return dict(zip(names, cells, strict=True)) if len(cells) == len(names) else {}

    def _summary(self, text: str, cells: list[str], named: dict[str, str]) -> DeviceEvent:
        """By the last heading where the line fits it, and else by what its values look like."""
        words = cells if len(cells) > 1 else _CELL.findall(text)
        where = from_serial(named.get("ARR", text))
        moments = list(_WHEN.finditer(where))
        time = self.time_of(*moments[0].groups()) if moments else None
        codes = [code for word in words if len(word) > 12 and (code := self._code(word, cells))]
        # A code that ends a line which should go on may have lost digits.
        is_short = not named and words[-1:] == codes and self._columns[-1:] != ["TAG"]
        if not time:
            return bad_time(where, "its time or code cannot be read")
        if not named and len(re.findall(DATE, text)) > 1 + ("DEP" in self._columns):
            return DamagedLine(RUN_TOGETHER)
        if len(codes) != 1 or is_short:
            is_rounded = len(cells) > 1 and any(len(w) > 6 and resaved.is_rounded(w) for w in words)
            return DamagedLine(resaved.ROUNDED if is_rounded else "its time or code cannot be read")
        antennas = [word for word in words if re.fullmatch("A[0-9]{1,2}", word)]
        antenna = named.get("ANT", "" if named or not antennas else antennas[0])
        if "ANT" in self._columns and not antenna and not named and len(words) < len(self._columns):
            return DamagedLine("it ends before its antenna")
        others = [word for word in words if ":" in word and word != moments[0]["clock"]]
        durations = map(read_duration, [from_serial(named["DUR"])] if "DUR" in named else others)
        pit, is_noise = tag_code(codes[0])
        reads = named.get("NCD", "").removesuffix(".0")
        self._unsummed.pop(codes[0], None)
        return Detection(
            pit,
            time,
            antenna,
            named.get("SCD", self._site),
            next((seconds for seconds in durations if seconds is not None), None),
            int(reads) if re.fullmatch("[0-9]{1,9}", reads) else None,
            is_noise or (named.get("TTY") == "P" if named else "P" in words),
            self._records is None,
        )

    def _between_records(self, line: str, cells: list[str]) -> Iterator[DeviceEvent]:
        if re.fullmatch(r"[ ,;\t]*([A-Z]{3}[ ,;\t]*)+", line) and "TAG" in line:
            self._columns = [name for name in re.findall("[A-Z]{3}", line) if name != "SPC"]
        elif {"ARR", "TAG"} <= {cell.upper() for cell in cells}:
            self._columns = [cell.upper() for cell in cells]
        elif _CONVERTED_HEADING.search(line):
            self._columns, self._is_converted = [], True
            self._records, self._declared = 0, None
        elif "Arrive" in line and "Tag ID" in line:
            self._columns = []
        elif site := re.search(r"Reader:.*Site: +(\S+)", line):
            self._site = site[1]
        elif upload := _UPLOAD.fullmatch(line):
            yield from self._broken_off()
            self._is_converted = False
            self._records, self._declared = 0, int(upload["count"]) if upload["count"] else None
        elif count := re.fullmatch(r"([0-9]{1,9})\Wrecords(\Wwritten)?", line):
            yield from self._upload_ended(int(count[1]))
        elif self._declared is not None and re.fullmatch("-{20,}", line):
            yield from self._upload_ended(self._declared)

    def _upload_ended(self, declared: int) -> Iterator[Note]:
        got, self._records, self._declared = self._records, None, None
        if got not in (None, declared):
            yield Note(f"An upload should have {declared:,} records but has {got:,}.", True)

    def _broken_off(self) -> Iterator[Note]:
        if self._records and not self._is_converted:
            yield Note(f"An upload was interrupted after {self._records:,} records.", True)

    def finish(self) -> Iterator[DeviceEvent]:
        yield from self._broken_off()
        if self._unsummed:
            tags, first = counted(len(self._unsummed), "tag"), next(iter(self._unsummed))
            yield Note(
                f"The last single reads of {tags}, such as {first}, have no summary line, and "
                "were not counted. They will be in the reader's next upload.",
                True,
            )
        if not self._has_uploads:
            yield from self._live_in_file
        elif self._live_in_file:
            yield Note(
                f"Live readings between the uploads were skipped ({len(self._live_in_file):,}). "
                "They will be in the reader's next upload."
            )
