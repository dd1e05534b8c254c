"""What Review calls each kind of problem. Rule ids are for scripts, and never change."""

# The ids that do not read well with spaces for their underscores.
_TITLES = {
    "a_day_short": "stop may be a day later",
    "caf_not_shorter": "CAF too long",
    "card_jump": "card number far from the last",
    "card_position_twice": "card position used twice",
    "catch_too_large": "catch too large for the fishing time",
    "check_outside_spell": "live-box check outside the fishing period",
    "checks_far_apart": "live-box checks too far apart",
    "clock_off": "device clock is off",
    "code_at_two_camps": "tag code used at two camps",
    "code_logged_too": "tag code also has daily logs",
    "code_shared": "tag code used for two groups",
    "columns_overlap": "trap and seine counters overlap",
    "counter_backwards": "counter runs backward",
    "dated_by_stop": "fish dated by the day fishing stopped",
    "deaths_over_tagged": "more deaths than fish tagged",
    "deductions_over_injections": "more retags and deaths than injections",
    "differs_from_fish": "total differs from the fish entered",
    "few_tested": "too few fish tested",
    "fish_number_twice": "fish number used twice",
    "half_a_pair": "one of two values is blank",
    "length_for_age": "unusual length for the age",
    "length_for_species": "unusual length for the species",
    "level_jump": "water level far from the last",
    "long_hold": "fish held unusually long",
    "long_period": "unusually long fishing period",
    "min_over_max": "minimum above maximum",
    "more_than_whole": "part is more than the total",
    "never_put_out": "tag was never applied",
    "no_site": "site is blank",
    "outside_spell": "caught outside the fishing period",
    "pair_differs": "tag and PIT pair differs from the inventory",
    "pen_disagrees": "sheets of one pen disagree",
    "pit_maker": "unknown PIT manufacturer",
    "position_off_card": "position is not on the card",
    "remark_not_marked": "comment and sample type disagree",
    "retagged_over_negatives": "more retagged than had no CWT",
    "retagged_over_tagged": "more retagged than tagged",
    "retags_left_out": "retagged fish are not on line d",
    "retest_not_all": "retest is not of the whole batch",
    "rollover_one_short": "counter rollover is one short",
    "run_of_lengths": "several unusual lengths in a row",
    "spells_overlap": "fishing periods overlap",
    "status_and_code": "status and tag code disagree",
    "step": "not rounded as required",
    "still_pending": "retention test overdue",
    "tags_of_two_fish": "tags belong to different fish",
    "times_swapped": "start and stop may be swapped",
    "unusual_day": "far more injections than usual",
}


def title(rule: str) -> str:
    if rule.startswith("held."):
        return f"held: {title(rule.removeprefix('held.'))}"
    return _TITLES.get(rule) or rule.replace("rule.", "protocol: ").replace("_", " ")
