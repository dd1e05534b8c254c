"""The two numbers on a CWT sheet that a counter or detector fills in while it is counting."""

from fieldapp.acquisition.device_state import DeviceState
from fieldapp.devices.events import Jump

FieldCounts = tuple[int | None, int | None]
_LOST_FROM_DISPLAY = ("reset", "rollover")


class LiveCount:
    """Turns a device's running totals into two numbers for the sheet."""

    def __init__(self, state: DeviceState, on_sheet: FieldCounts) -> None:
        self.state, self._on_sheet = state, on_sheet
        self._totals_then, self._count_then = dict(state.totals), state.count
        self._jumps_seen = len(state.jumps)

    def new_jump(self) -> Jump | None:
        """The worst since this was last asked."""
        new, self._jumps_seen = self.state.jumps[self._jumps_seen :], len(self.state.jumps)
        return max(new, key=lambda jump: jump.is_confirmed, default=None)

    def since(self, *kinds: str) -> int:
        return self.state.total(*kinds) - sum(self._totals_then.get(kind, 0) for kind in kinds)

    @property
    def carried(self) -> int:
        """The count that resets and rollovers have removed from the counter's display."""
        return self.since(*_LOST_FROM_DISPLAY)

    def numbers(self) -> FieldCounts:
        raise NotImplementedError


class DetectorCount(LiveCount):
    """Fish with and without a tag, added to the sheet's own numbers."""

    def numbers(self) -> FieldCounts:
        with_tag, without = self._on_sheet
        counted = (with_tag or 0) + self.since("tag"), (without or 0) + self.since("no_tag")
        return counted if any(counted) else self._on_sheet


class InjectionCount(LiveCount):
    """The ending number continues from the sheet's own, by one per injection."""

    def numbers(self) -> FieldCounts:
        begin, end = self._on_sheet
        return begin or 0, (end or begin or 0) + self.since("injection")


class CounterReadingCount(LiveCount):
    """The beginning number is the counter's at the start, unless the sheet already has one."""

    def numbers(self) -> FieldCounts:
        begin, end = self._on_sheet
        first = self.state.first_count if self._count_then is None else self._count_then
        if first is None or self.state.count is None:
            return self._on_sheet
        # A sheet that is ahead of the counter was carried over a reset, and must not go back.
        ahead = max(0, (end or 0) - first)
        return first if begin is None else begin, self.state.count + self.carried + ahead
