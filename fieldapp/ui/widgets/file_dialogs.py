"""Choosing files and folders. Each function returns an empty result if the user cancels."""

import sys
from pathlib import Path

from PySide6.QtCore import QFileInfo
from PySide6.QtGui import QAbstractFileIconProvider, QIcon
from PySide6.QtWidgets import QFileDialog, QHeaderView, QTreeView, QWidget

from fieldapp.ui.icons import icon

_Mode = QFileDialog.FileMode
_Option = QFileDialog.Option


class _IconsByName(QAbstractFileIconProvider):
    """Qt's own provider opens each file to learn its type, which drops SQLite's locks on it."""

    def icon(self, of: QFileInfo | QAbstractFileIconProvider.IconType, /) -> QIcon:
        is_file = of.isFile() if isinstance(of, QFileInfo) else of == self.IconType.File
        return icon("table" if is_file else "open")

    def type(self, info: QFileInfo, /) -> str:
        return f"{info.suffix()} file".strip() if info.isFile() else "Folder"


def _choose(
    parent: QWidget, title: str, start: str | Path, kinds: str, mode: _Mode, confirm: bool = True
) -> list[str]:
    dialog, icons = QFileDialog(), _IconsByName()
    # A Linux desktop's own dialog runs in this process, and it too opens the files.
    dialog.setOption(_Option.DontUseNativeDialog, sys.platform == "linux")
    dialog.setIconProvider(icons)
    dialog.setParent(parent, dialog.windowFlags())
    dialog.setWindowTitle(title)
    dialog.setFileMode(mode)
    dialog.setOption(_Option.ShowDirsOnly, mode == _Mode.Directory)
    dialog.setOption(_Option.DontConfirmOverwrite, not confirm)
    dialog.setNameFilter(kinds or "All files (*)")
    if mode == _Mode.AnyFile:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDirectory(str(Path(start).parent))
        dialog.selectFile(Path(start).name)
    else:
        dialog.setDirectory(str(start or Path.home()))
    dialog.resize(900, 520)
    for table in dialog.findChildren(QTreeView):
        table.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    chosen = dialog.selectedFiles() if dialog.exec() else []
    # Deleted now, so that it cannot outlive its icon provider.
    dialog.setParent(None)
    del dialog
    return chosen


def files_to_open(parent: QWidget, title: str, folder: str | Path = "") -> list[str]:
    return _choose(parent, title, folder, "", _Mode.ExistingFiles)


def file_to_open(parent: QWidget, title: str, folder: str | Path = "", kinds: str = "") -> str:
    return "".join(_choose(parent, title, folder, kinds, _Mode.ExistingFile))


def file_to_save(
    parent: QWidget, title: str, path: str | Path, kinds: str = "", confirm: bool = True
) -> str:
    return "".join(_choose(parent, title, path, kinds, _Mode.AnyFile, confirm))


def folder(parent: QWidget, title: str, start: str | Path = "") -> str:
    return "".join(_choose(parent, title, start, "", _Mode.Directory))
