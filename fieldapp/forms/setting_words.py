"""Limits and sampling rates, in words."""

from fieldapp.forms.protocol import SamplingRule
from fieldapp.forms.rules import ordinal
from fieldapp.forms.values.dates import long_date

_WORDS = {
    "retention_min": "Minimum retention (0.98 is 98%)",
    "retention_sample": "Fish to test for retention",
    "retag_share_max": "Maximum retags, as a proportion of the batch",
    "death_share_max": "Maximum deaths, as a proportion of the batch",
    "losses_ignored": "Retags or deaths allowed in a batch of any size",
    "injections_times_usual_max": "Maximum injections, in times the usual day (0 for any)",
    "days_held_max": "Maximum days from tagging to release",
    "fish_per_bottle": "Fish in a genetics bottle",
    "fish_per_card": "Fish on a scale card (0 for the protocol's number)",
    "times_verified": "Times each record must be checked against the paper",
    "adult_length_step_mm": "Precision of adult lengths in mm (0 for any)",
    "adult_weight_kg": "Adult weight in kg",
    "juvenile_length_mm": "Juvenile length in mm",
    "condition_factor": "Juvenile condition factor",
    "air_temp_c": "Air temperature in °C",
    "water_temp_c": "Water temperature in °C",
    "temperature_step_c": "Precision of temperatures in °C (0 for any)",
    "water_level_step": "Precision of the water level (0 for any)",
    "water_level_change_cm": "Maximum change in the water level, in cm (0 for any)",
    "mesh_in": "Mesh size in inches",
    "rpm": "Wheel speed in RPM",
    "minutes_between_checks": "Maximum minutes between live-box checks",
    "checks_from_daily_catch": "Daily catch at which the live-box limit applies",
    "overnight_hours_max": "Maximum hours in a wheel's night with no stop date",
    "period_hours_max": "Maximum hours in a wheel's fishing period",
    "wheel_catch_per_hour_max": "Maximum fish an hour in one wheel (0 for any)",
    "net_catch_per_hour_max": "Maximum fish an hour in a gillnet (0 for any)",
    "set_minutes_max": "Maximum minutes in a gillnet set",
    "tag_number": "External tag number (0 for any)",
    "recapture_length_share_max": "Maximum change in a recapture's length, as a proportion",
    "battery_v": "Station battery in volts",
    "detection_window_minutes": "Maximum minutes between a sighting and its detection",
    "clock_offset_s_max": "Maximum error of a device's clock, in seconds",
}


def limit_in_words(limit: str) -> str:
    stem, _, end = limit.rpartition("_")
    return _WORDS.get(limit) or f"{_WORDS[stem]}, {'minimum' if end == 'min' else 'maximum'}"


def nth_in_words(every: int) -> str:
    return {0: "none", 1: "every fish"}.get(every) or f"every {ordinal(every)}"


def rate_in_words(rule: SamplingRule) -> str:
    quota = rule.quota
    if quota is None:
        later = [
            f"{nth_in_words(n)} from {long_date(day)}" for day, n in sorted(rule.changes.items())
        ]
        return "; ".join([nth_in_words(rule.every), *later])
    if quota.schedule:
        return f"{sum(map(sum, quota.schedule.values())):,} by schedule"
    limits = (
        quota.per_day and f"first {quota.per_day} a day",
        quota.total and f"{quota.total} total",
    )
    return ", ".join(str(words) for words in limits if words)
