"""A rotary screw trap, whose efficiency falls as the river rises, and which a flood stops."""

import numpy as np

from fieldapp.forms.values.dates import add_days

DAYS, RUN = 70, 60_000


def screw_trap(rng):
    shape = np.exp(-(((np.arange(DAYS) - 35) / 14) ** 2) + rng.normal(0, 0.3, DAYS))
    passing = rng.multinomial(RUN, shape / shape.sum())
    chances = np.linspace(0.11, 0.06, DAYS) * rng.lognormal(0, 0.1, DAYS)
    stopped = (first := rng.integers(15, 55)), first + 1
    tables = {"trap_check": [], "trap_catch": [], "trap_trial": []}
    for index in range(DAYS):
        day = {"date": add_days("2022-04-10", index), "site": "Trap"}
        tables["trap_check"].append(day | {"hours": 0 if index in stopped else 24})
        caught = 0 if index in stopped else rng.binomial(passing[index], chances[index])
        if caught:
            tables["trap_catch"].append(
                day | {"species": "coho", "stage": "smolt", "unmeasured": caught}
            )
        if index % 3 == 0 and caught >= 15:
            released = min(caught, 150)
            back = {"released": released, "recaptured": rng.binomial(released, chances[index])}
            tables["trap_trial"].append(day | {"species": "coho", "stage": "smolt"} | back)
    return tables, {"passage": ("passage", {}, lambda found: found, RUN)}
