"""Settings that belong to this laptop, and must not travel inside a project file."""

import getpass
import hashlib
import json
import os
import platform
from contextlib import suppress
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


def site(path: Path, project: str) -> str | None:
    """The default site for a project file. A moved or renamed file goes by its project name."""
    sites: dict[str, str | None] = recall("sites", {})
    return sites.get(str(path.resolve()), sites.get(project))


def set_site(path: Path, project: str, chosen: str | None) -> None:
    remember("sites", recall("sites", {}) | {str(path.resolve()): chosen, project: chosen})
