"""Offline data entry for salmon research camps.

The names in `__all__` are the whole public API. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from fieldapp.errors import FieldappError
from fieldapp.version import __version__

if TYPE_CHECKING:
    from fieldapp.project import Project

__all__ = ["FieldappError", "Project", "__version__"]


def __getattr__(name: str) -> Any:
    # Project brings in pandas, which `fieldapp --help` should not wait for.
    if name == "Project":
        from fieldapp.project import Project

        return Project
    raise AttributeError(f"module 'fieldapp' has no attribute {name!r}")
