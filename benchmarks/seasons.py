"""Large made-up project files."""

import random

from fieldapp.core.project_file import ProjectFile
from fieldapp.forms.values.dates import add_days

LAST_DAY = "2022-09-28"
SITE = "Canyon Island"
DAYS, ON_LAST_DAY = 150, 300


def tagged_sockeye(path, fish, site=SITE):
    """One season by the Taku rules, since the rules and the checks look back over a season."""
    project_file = ProjectFile.create(path, "taku", 2022, site=site, who="Benchmark")
    project_file.change_settings({"tag_digits_after_wheel": 0})
    add_season(project_file, fish, site, LAST_DAY)
    return project_file


def add_season(project_file, fish, site, last_day):
    rng, earlier = random.Random(1), fish - ON_LAST_DAY
    days = [add_days(last_day, n * DAYS // earlier - DAYS) for n in range(earlier)]
    days += [last_day] * ON_LAST_DAY
    with project_file.writing() as batch:
        for day in dict.fromkeys(days):
            period = {"date": day, "site": site, "wheel": "1", "shift": "AM", "rpm": 2.5}
            batch.add("wheel_effort", period | {"start": "04:00", "stop": "12:00"})
        for number, day in enumerate(days, 1):
            batch.add("wheel_fish", _fish(number, day, rng) | {"site": site})


def a_days_fish():
    rng = random.Random(1)
    return [_fish(number, LAST_DAY, rng) for number in range(1, ON_LAST_DAY + 1)]


def _fish(number, day, rng):
    fish = {"date": day, "site": SITE, "wheel": "1", "shift": "AM", "species": "sockeye"}
    fish |= {"sex": rng.choice("MF"), "length_mm": 5 * rng.randint(90, 125), "count": 1}
    fish |= {"length_type": "METF", "tag": str(number), "tag_color": "orange", "marks": "LAA"}
    if number % 5:
        return fish | {"card": str(201 + number // 40), "position": number % 40 + 1}
    radio = {"radio_mhz": 150.122, "radio_code": number // 5, "caf_mm": 400}
    return fish | radio | {"vial": str(number // 5), "card": "001"}
