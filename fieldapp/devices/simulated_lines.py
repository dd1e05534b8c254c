"""Made-up lines in each device's own form."""

import random
from collections.abc import Sequence
from datetime import datetime
from functools import reduce

from fieldapp.devices.drivers import driver_named

TEST_TAG = "3E7.0000001D01"
# Seconds between readings. The others are held to a fish, and so give one when asked.
PACE = {"is1001": 2.0, "oregon-rfid": 2.0, "counter": 0.2, "detector": 0.25, "gps": 1.0}


class SimulatedLines:
    def __init__(self, device: str, codes: Sequence[str] = ()) -> None:
        self.device, self._codes = driver_named(device).name, codes
        self._rng = random.Random()
        self._number = 0
        self._memory: list[str] = []

    def _code(self) -> str:
        if self._codes:
            return self._codes[(self._number - 1) % len(self._codes)]
        return f"3DD.00FFFE{self._rng.randrange(1 << 16):04X}"

    def next_reading(self) -> str:
        self._number += 1
        rng, now = self._rng, datetime.now()
        match self.device:
            case "is1001":
                return self._antenna_line(f"{now:%m/%d/%Y %H:%M:%S.%f}"[:-3])
            case "oregon-rfid":
                when = now.isoformat(" ", "milliseconds")
                return f"S,{when},G,00:00:00.400,A,{self._code()},SIM,5,0.9\r\n"
            case "biomark-handheld":
                return f"{now:%d-%m-%Y %H:%M:%S} 01 TAG {self._code()}\r\n"
            case "pit-generic":
                return f"{self._code()}\r\n"
            case "counter":
                return f"COUNT {11_229 + self._number}\r\n"
            case "detector":
                return "NO TAG\r\n" if self._number % 100 == 57 else "TAG\r\n"
            case "balance":
                grams = rng.uniform(2.4, 4.6)
                return f"  {grams + 0.3:.1f} g ?\r\n  {grams:.1f} g\r\n  0.0 g\r\n"
            case "board":
                return f"%l,{5 * rng.randint(100, 170)}#"
        place = f"5832.{rng.randint(4900, 5100)},N,13340.5000,W"
        body = f"GPRMC,{now:%H%M%S},A,{place},0.5,90,{now:%d%m%y},,,A"
        return f"${body}*{reduce(lambda total, c: total ^ ord(c), body, 0):02X}\r\n"

    def _antenna_line(self, when: str) -> str:
        if self._number % 9 == 0:
            return f"ALM: 01 02 {when} Node Noise High\r\n"
        code = TEST_TAG if self._number % 7 == 1 else self._code()
        self._memory.append(f"TAG: 01 0{self._rng.randint(1, 2)} {when} {code}\r\n")
        return self._memory[-1]

    def answer(self, command: str) -> str:
        now = datetime.now()
        if (self.device, command) == ("is1001", "MTD"):
            stored = "".join(f"*{line}" for line in self._memory)
            return f"INF: Tags Download Started\r\n{stored}INF: Download Complete\r\n"
        if (self.device, command) != ("is1001", "RFS"):
            return ""
        report = (
            "INF: Start Of Full Status Report", f"  Date:  {now:%m/%d/%Y}",
            f"  Time:  {now:%H:%M:%S}", f"  Tags In Memory:  {len(self._memory)} (0%)",
            "  Input Voltage:  24.6 V", "  Antenna Current:  4.5 A",
            "  FDXB Signal Level:  87 mV (9%)", "INF: End Of Full Status Report",
        )  # fmt: skip
        return "".join(f"{line}\r\n" for line in report)
