"""A season's marked fish, and matching each recapture to one of them."""

from collections import Counter
from collections.abc import Iterator

from fieldapp.estimates.formulas.mark_recapture import Fish
from fieldapp.estimates.inputs import EstimateInput
from fieldapp.estimates.result import EstimateResult
from fieldapp.forms.catalog import CATCH_FORMS
from fieldapp.forms.form import Row
from fieldapp.forms.match import PRESENT
from fieldapp.forms.values.base import number_key

TAGS = ("tag", "pit", "radio_mhz", "radio_code")
# The reasons for leaving a record out that mean a mistake in it.
USED_BEFORE = "Marked fish whose tag number was used before"
NEVER_APPLIED = "Recaptures of a tag that was never put out"
TOO_EARLY = "Recaptures dated before their tagging"
REPEATED = "Recaptures of a fish already recaptured"
DOUBTFUL = (USED_BEFORE, NEVER_APPLIED, TOO_EARLY, REPEATED)


def _keys(row: Row) -> Iterator[tuple[object, ...]]:
    if row.get("pit"):
        yield "pit", row["pit"]
    if row.get("tag"):
        yield "tag", number_key(row["tag"])
    if row.get("radio_mhz") and row.get("radio_code") is not None:
        yield "radio", row["radio_mhz"], row["radio_code"]


class Marks:
    """The marked fish, found by any of their tags."""

    def __init__(self, inputs: EstimateInput, result: EstimateResult) -> None:
        self._result, self._least = result, inputs.protocol.abundance.least_length_mm
        self.fish: list[Row] = []
        self.unread = Counter[str]()  # recaptures with no number, by day
        self._by_key: dict[tuple[object, ...], Row] = {}
        pairs: dict[str, set[str]] = {}
        for row in inputs.project.records.some_columns(
            "tag_inventory", ("tag", "pit"), {"tag": PRESENT, "pit": PRESENT}
        ):
            pairs.setdefault(number_key(row["tag"]), set()).add(row["pit"])
        found = inputs.rows_in_dates(result, CATCH_FORMS, (*TAGS, "length_mm", "caf_mm", "sex"))
        for row in sorted(inputs.at_site(found, result) if found else (), key=lambda r: r["date"]):
            if (
                not row["pit"]
                and len(paired := pairs.get(number_key(row["tag"] or ""), set())) == 1
            ):
                (row["pit"],) = paired
                result.ledger.readings.append((row["tag"], row["pit"]))
            self._add(row)

    def _add(self, row: Row) -> None:
        if not (keys := list(_keys(row))):
            self._result.leave_out([row], "Fish that were caught but not tagged")
        elif keys[0] in self._by_key:
            self._result.leave_out([row], USED_BEFORE)
        else:
            row |= {"seen_on": None, "counts": (row["length_mm"] or self._least) >= self._least}
            self._by_key |= dict.fromkeys(keys, row)
            if row["counts"]:
                self.fish.append(row)
            else:
                self._result.leave_out([row], f"Marked fish under {self._least} mm")

    def see(self, tags: Row, day: str, may_repeat: bool = False) -> str | None:
        """Returns why this is no recapture. `may_repeat` is for a second source of a sighting."""
        fish = next(filter(None, map(self._by_key.get, _keys(tags))), None)
        if fish is None:
            return NEVER_APPLIED
        if day < fish["date"]:
            return TOO_EARLY
        if not fish["counts"]:
            return "Recaptures of fish too small to count"
        if fish["seen_on"] and not may_repeat:
            return REPEATED
        fish["seen_on"] = fish["seen_on"] or day
        return None

    def recapture(self, row: Row) -> None:
        """From a recovery record. One with no number is still a marked fish in the second event."""
        role, reason = "Recaptured", None
        if any(_keys(row)):
            reason = self.see(row, row["date"])
        elif row["tag_code"]:
            reason = "Recoveries of a coded wire tag"
        elif not self.fish or row["date"] < self.fish[0]["date"]:
            reason = TOO_EARLY
        elif (row["length_mm"] or self._least) < self._least:
            reason = "Recaptures of fish too small to count"
        else:
            role = "Recaptured, with no tag number"
            self.unread[row["date"]] += 1
        if reason:
            self._result.leave_out([row], reason)
        else:
            self._result.use([row], role)

    def as_fish(self) -> list[Fish]:
        self._result.use(self.fish, "Marked")
        return [Fish(f["length_mm"], f["sex"], f["date"], f["seen_on"]) for f in self.fish]
