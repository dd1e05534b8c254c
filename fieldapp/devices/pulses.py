"""Counting closures of a contact, which bounces as it closes and opens."""

from dataclasses import dataclass


@dataclass
class Contact:
    debounce_s: float
    _open_since: float | None = None

    def closes(self, is_closed: bool, now: float) -> bool:
        """True when it closes, however briefly, after being open for the whole debounce time."""
        if not is_closed:
            self._open_since = now if self._open_since is None else self._open_since
            return False
        open_since, self._open_since = self._open_since, None
        return open_since is not None and now - open_since >= self.debounce_s
