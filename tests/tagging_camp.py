"""A made-up tagging camp that keeps track of every fish, and of what its crew writes down."""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta

FIRST_DAY, ROLLOVER = date(2022, 10, 1), 100_000
CODES = [f"0438{number:02}" for number in range(1, 30)]


@dataclass
class Fish:
    has_tag: bool = True


@dataclass(eq=False)
class Pen:
    day: str
    release: str
    sheets: list = field(default_factory=list)  # each as it is written on the day of tagging
    fish: list = field(default_factory=list)
    morning: dict = field(default_factory=dict)
    at_release: dict = field(default_factory=dict)


class Machine:
    def __init__(self, name, counter, codes):
        self.name, self.counter, self._codes = name, counter, iter(codes)
        self.code, self.begin, self.reset_at, self.retagged = next(self._codes), counter, None, 0

    def inject(self):
        self.counter += 1
        if self.counter == ROLLOVER:
            self.reset()

    def reset(self):
        self.reset_at, self.counter = (self.reset_at or 0) + self.counter, 0

    def change_spool(self):
        self.code = next(self._codes)


class Camp:
    """Every fish is tested, so the log has no excuse for being one fish out."""

    def __init__(self, seed, days):
        self.rng, self.pens, self.released, self.happened = random.Random(seed), [], [], set()
        self.machines = [Machine("1", 98_900, CODES[:15]), Machine("2", 0, CODES[15:])]
        self.days = [str(FIRST_DAY + timedelta(n)) for n in range(days + 4)]
        for number, day in enumerate(self.days):
            self._morning(day)
            if number < days and not self._happens("day off", 0.1 if number else 0):
                self._tagging(number)

    @property
    def totals(self):
        return len(self.released), sum(fish.has_tag for fish in self.released)

    def _happens(self, what, chance):
        if has_happened := self.rng.random() < chance:
            self.happened.add(what)
        return has_happened

    def _kill(self, pen):
        dead = self.rng.randrange(6)
        self.rng.shuffle(pen.fish)
        del pen.fish[:dead]
        return dead

    def _test(self, pen, name):
        kept = sum(fish.has_tag for fish in pen.fish)
        return {f"{name}_with_cwt": kept, f"{name}_without_cwt": len(pen.fish) - kept}

    def _retag_if_low(self, pen):
        shed = [fish for fish in pen.fish if not fish.has_tag]
        if len(shed) * 50 <= len(pen.fish):
            return {}
        self.happened.add("failed test")
        results = self._test(pen, "retest") | {"retagged": len(shed)}
        machine = next(each for each in self.machines if each.name == pen.sheets[0]["machine"])
        for fish in shed:
            machine.inject()
            machine.retagged += 1
            fish.has_tag = True
        return results

    def _morning(self, day):
        for pen in self.pens:
            if pen.day < day and not pen.morning:
                share = self.rng.choice((0, 0.004, 0.1))
                for fish in pen.fish:
                    fish.has_tag = self.rng.random() >= share
                pen.morning = {"overnight_morts": self._kill(pen)} | self._test(pen, "tested")
                pen.morning |= self._retag_if_low(pen)
            elif pen.release == day:
                pen.at_release = {"later_morts": self._kill(pen)}
                if "retagged" not in pen.morning:
                    pen.at_release |= self._test(pen, "retest")
            if pen.release == day:
                self.released += pen.fish

    def _tagging(self, number):
        day, pen = self.days[number], None
        for machine in self.machines:
            if machine.name == "2" and not machine.retagged and self.rng.random() < 0.5:
                continue
            if pen is None or not self._happens("shared pen", 0.6):
                nights = self.rng.randint(2, 4) if self._happens("long hold", 0.3) else 1
                self.pens.append(pen := Pen(day, self.days[number + nights]))
            self._sheet(machine, pen)
            if self._happens("spool change", 0.25):
                machine.change_spool()
                self._sheet(machine, pen)

    def _sheet(self, machine, pen):
        misses, dead = self.rng.randrange(5), self.rng.randrange(3)
        fish = self.rng.randint(300, 600)
        reset_after = self.rng.randrange(fish) if self._happens("reset", 0.15) else None
        for number in range(misses + dead + fish):
            machine.inject()
            if number == reset_after:
                machine.reset()
        pen.fish += [Fish() for _ in range(fish)]
        pen.sheets.append(
            {
                "date": pen.day, "machine": machine.name, "tag_code": machine.code,
                "wire_sample": "Y", "counter_end": machine.counter, "counter_begin": machine.begin,
                "counter_reset_at": machine.reset_at, "retags": misses + machine.retagged,
                "tagging_morts": dead,
            }
        )  # fmt: skip
        machine.begin, machine.reset_at, machine.retagged = machine.counter, None, 0
