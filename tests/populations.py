"""Runs of known size, entered as a camp would enter them."""

import numpy as np

from fieldapp.forms.values.dates import add_days

PROTOCOLS = {"fishery": "taku", "weir": "susitna", "tower": "unalakleet"}


def _day(number):
    return add_days("2022-06-12", int(number))


def enter_run(project_file, design, seed, size=10_000, selective=False):
    """Returns the true number. If `selective`, both events take small fish far more often."""
    rng, fishery = np.random.default_rng(seed), design == "fishery"
    species, middle = ("sockeye", 540) if fishery else ("chinook", 760)
    lengths = 5 * np.rint(rng.normal(middle, 45, size) / 5).astype(int)
    days = np.clip(np.rint(rng.normal(14, 5, size)), 0, 27).astype(int)
    bias = np.where(lengths < middle, 1.6, 0.4) if selective else np.ones(size)
    is_marked = rng.random(size) < (0.03 if design == "tower" else 0.08) * bias
    is_examined = rng.random(size) < (0.35 if design == "tower" else 0.2) * bias
    site = project_file.protocol.abundance.site or "Canadian fishery"
    with project_file.writing() as batch:

        def add(form, number, **values):
            dated = {"date": _day(number)} | ({} if form == "radio_fix" else {"species": species})
            batch.add(form, dated | values)

        def tag(fish, number, goes_up):
            radio = {"radio_mhz": 150 + number // 100 / 100, "radio_code": number % 100}
            has_radio = design == "tower" or rng.random() < 0.2
            own = {"tag": str(number + 1), "length_mm": int(lengths[fish]), "site": "Camp"}
            add("wheel_fish", days[fish], **own, **(radio if has_radio else {}))
            is_seen = goes_up and is_examined[fish]
            if has_radio:
                up, down = _AREAS[design]
                area = (
                    down if not goes_up else "North River" if design == "tower" and is_seen else up
                )
                add("radio_fix", days[fish] + 4, area=area, **radio)
            if is_seen and design != "tower":
                add("recovery", days[fish] + 4, site=site, source=design, tag=own["tag"])

        marked = np.flatnonzero(is_marked)
        for number, fish in enumerate(marked):
            tag(fish, number, goes_up=True)
        # Fish that are tagged and then drop out are no part of the run upriver.
        for number, fish in enumerate(
            rng.choice(marked, rng.poisson(len(marked) * 0.15)), len(marked)
        ):
            tag(fish, number, goes_up=False)
        for day, count in enumerate(np.bincount(days[is_examined]).tolist()):
            form, name = ("harvest", "catch") if fishery else ("weir_count", "count")
            add(form, day + 4, site=site, **{name: count})
        sample_site = next(iter(project_file.protocol.abundance.sample_sites), site)
        for fish in rng.choice(np.flatnonzero(is_examined), 300, replace=False):
            add("asl", days[fish] + 4, site=sample_site, length_mm=int(lengths[fish]))
    return size


_AREAS = {
    "fishery": ("Mainstem", "Below the border"),
    "weir": ("Talkeetna", "Below RM 34"),
    "tower": ("Mainstem", "Lower river"),
}
