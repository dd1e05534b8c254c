"""An imaginary crew, which enters its fish the way a real one does."""

import random
from collections.abc import Callable, Iterator
from typing import Any

from fieldapp.core import editing
from fieldapp.core.project_file import ProjectFile
from fieldapp.db.log import Batch
from fieldapp.db.store import setting_id
from fieldapp.forms import rules
from fieldapp.forms.catalog import FISH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.dates import add_days, clock_time, minute_of
from fieldapp.progress import Progress, check_cancelled

# Species to its ages, each with its share of the run, mean length and share of females.
_ADULTS = {
    "chinook": (
        ("1.1", 4, 370, 0.0),
        ("1.2", 20, 590, 0.05),
        ("1.3", 48, 760, 0.48),
        ("1.4", 28, 860, 0.66),
    ),
    "sockeye": (("1.2", 28, 485, 0.4), ("1.3", 60, 565, 0.55), ("0.3", 12, 560, 0.5)),
    "coho": (("1.1", 70, 590, 0.46), ("2.1", 30, 610, 0.46)),
    "chum": (("0.3", 70, 605, 0.5), ("0.4", 30, 635, 0.5)),
    "pink": (("0.1", 100, 460, 0.5),),
}


class DemoCrew:
    def __init__(self, project: ProjectFile, batch: Batch, progress: Progress) -> None:
        self.project, self.batch, self._progress = project, batch, progress
        self.rng = random.Random(2022)
        self.year = project.protocol.year

    def days(self, first: str, count: int, step: int = 1) -> Iterator[tuple[str, float]]:
        """Each day, with how near it is to the peak of the run, from about 0.1 to 1."""
        for index in range(count):
            from_peak = (index - count * 0.5) / (count * 0.33)
            yield add_days(f"{self.year}-{first}", index * step), 2.718 ** -(from_peak**2)

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def about(self, mean: float, spread: float = 0.15) -> int:
        return max(0, round(self.rng.gauss(mean, mean * spread)))

    def adult(self, species: str) -> Row:
        kinds = _ADULTS[species]
        age, _, mean, females = self.rng.choices(kinds, [kind[1] for kind in kinds])[0]
        length = mean * (1 + max(-0.12, min(0.12, self.rng.gauss(0, 0.06))))
        sex = "F" if self.chance(females) else "M"
        return {"species": species, "sex": sex, "length_mm": 5 * round(length / 5), "age": age}

    def preview(self, form: str, values: Row) -> tuple[Row, list[rules.Prompt]]:
        """The numbers that the page would offer for this fish, and what it would prompt."""
        declared = self.project.form(form)
        context = self.project.context(declared)
        row = declared.calculate({"site": self.project.site} | values)
        return declared.offer(row, context), rules.prompts(row, context)

    def work_up(self, form: str, fish: Row, supply: Callable[[str, Row], Any]) -> Row:
        """Enter a fish with all that the page asks for. `supply` gives what it does not offer."""
        while True:
            offered, prompts = self.preview(form, fish)
            row = offered | fish
            lacking = [n for p in prompts for n in p.needs if row.get(n) is None and n not in fish]
            if not lacking:
                return self.enter(form, **row)
            fish = fish | {lacking[0]: supply(lacking[0], row)}

    def next_head(self) -> str:
        records = self.project.records
        return str(900_001 + sum(records.count(name, {"head_no": PRESENT}) for name in FISH_FORMS))

    def time_between(self, start: str, stop: str, index: int, count: int) -> str:
        first, last = minute_of(start), minute_of(stop)
        return clock_time(first + (last - first) * (index + self.rng.random()) / count)

    def how_many(self, mean: float) -> int:
        """Fish arrive at random: each of many has a small chance."""
        return sum(self.chance(mean / 200) for _ in range(200)) if mean < 50 else self.about(mean)

    def enter(self, form: str, **values: Any) -> Row:
        check_cancelled(self._progress)
        return editing.save(
            self.project, self.batch, self.project.form(form), editing.as_texts(values)
        ).row

    def set(self, key: str, value: Any) -> None:
        self.batch.add("settings", {"key": key, "value": value}, setting_id(key))

    def slip(self, record: Row, **values: Any) -> None:
        """Plant a mistake for the visitor to find."""
        form, _ = editing.require_record(self.project, record["id"])
        editing.save(self.project, self.batch, form, editing.as_texts(values), record["id"])
