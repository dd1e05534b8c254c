"""Settings that belong to this laptop, and must not travel inside a project file."""

import getpass
import hashlib
import json
import os
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import platformdirs

from fieldapp.errors import FieldappError
from fieldapp.files import safe_name, write_whole


def home() -> Path:
    """The folder for this laptop's settings, log and demo."""
    chosen = os.environ.get("FIELDAPP_HOME")
    folder = Path(chosen) if chosen else platformdirs.user_data_path("fieldapp", appauthor=False)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder


def file_key(path: Path) -> str:
    """A name for what this laptop keeps about one project file."""
    mark = hashlib.sha256(os.fsencode(path.resolve())).hexdigest()[:6]
    return f"{safe_name(path.stem)[:60]} {mark}"


def _settings() -> dict[str, Any]:
    try:
        stored = json.loads((home() / "laptop.json").read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}


def recall(key: str, default: Any = None) -> Any:
    try:
        value = _settings().get(key, default)
    except OSError:
        return default
    return value if default is None or isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    # A preference that cannot be stored must not stop the data from being saved.
    with suppress(FieldappError, OSError):
        write_whole(home() / "laptop.json", json.dumps(_settings() | {key: value}).encode())


def name() -> str:
    return str(recall("name", "") or platform.node() or "laptop")


def recorder() -> str:
    try:
        return str(recall("recorder", "") or getpass.getuser())
    except (OSError, KeyError, ImportError):
        return "unknown"


@dataclass(frozen=True)
class Role:
    """Whose laptop this is, for one project. With no sites it covers everything."""

    sites: tuple[str, ...] = ()  # new records start with the first
    is_office: bool = False
    is_confirmed: bool = True  # or else the window asks
    forms: tuple[str, ...] = ()  # in a camp's sidebar. With none, all but the office's
    # The site and date of what it entered elsewhere before it was set up as a camp's.
    unmarked: tuple[tuple[str | None, str], ...] = ()
    copy: str = ""  # the mark of the camp's copy that this was decided for

    @property
    def is_camp(self) -> bool:
        return bool(self.sites) and not self.is_office

    def renamed(self, renames: Mapping[str, str]) -> "Role":
        """With its sites under their present names."""
        if not renames:
            return self
        unmarked = tuple((site and renames.get(site, site), day) for site, day in self.unmarked)
        sites = tuple(dict.fromkeys(renames.get(site, site) for site in self.sites))
        return replace(self, sites=sites, unmarked=unmarked)

    @classmethod
    def from_stored(cls, stored: Any) -> "Role | None":
        try:
            lists = {name: tuple(map(str, stored[name])) for name in ("sites", "forms")}
            unmarked = tuple((site and str(site), str(day)) for site, day in stored["unmarked"])
            return cls(**stored | lists | {"unmarked": unmarked})
        except (TypeError, KeyError, ValueError):
            return None


def role(key: str) -> Role | None:
    """`key` is a project file's path, or the project's name for a file that has been moved."""
    return Role.from_stored(recall("roles", {}).get(key))


def default_site(key: str) -> tuple[str, ...] | None:
    """What fieldapp 0.1 stored in place of a role: one site, or none."""
    stored = recall("sites", {})
    return (tuple(map(str, filter(None, [stored[key]])))) if key in stored else None


def set_role(path: Path, project: str, chosen: Role) -> None:
    keys = (str(path.resolve()), project)
    remember("roles", recall("roles", {}) | dict.fromkeys(keys, asdict(chosen)))
