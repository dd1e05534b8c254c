"""Install into a clean environment outside the checkout, and try it there.

python -m tools.try_install        from a built wheel
python -m tools.try_install git    from the checkout's last commit, as a git URL
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OPENS_THE_WINDOW = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication
import fieldapp
from fieldapp.ui import icons, sounds, theme
from fieldapp.ui.application import open_window
from fieldapp.ui.help.manual_window import ManualWindow

assert Path(fieldapp.__file__).is_relative_to(sys.prefix), fieldapp.__file__
app = QApplication([])
theme.apply(app)
window = open_window(Path("demo.fieldapp"))
window.show()
for page in list(window.workspace.entries):
    window.show_page(page)
    app.processEvents()
window.show_manual()
assert "In season" in window.findChild(ManualWindow).text.toPlainText()
assert window.windowIcon().availableSizes() and not icons.icon("fish").isNull()
assert all(sounds.wave_bytes(name).startswith(b"RIFF") for name in sounds.TUNES)
window.close()
"""


def main(source="wheel"):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "venv", with_pip=True)
        scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        clean = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        clean |= {"FIELDAPP_HOME": str(folder / "home"), "QT_QPA_PLATFORM": "offscreen"}

        def run(program, *words):
            subprocess.run([scripts / program, *words], cwd=folder, env=clean, check=True)

        pip = ("python", "-m", "pip", "--quiet", "--disable-pip-version-check")
        if source == "git":
            wanted = f"git+{ROOT.as_uri()}"
        else:
            run(*pip, "wheel", "--no-deps", "-w", folder, ROOT)
            (wanted,) = folder.glob("fieldapp-*.whl")
        run(*pip, "install", "-c", ROOT / "constraints.txt", wanted)
        run("fieldapp", "--version")
        run("fieldapp", "demo", "demo.fieldapp", "--no-window")
        run("fieldapp", "self-check", "demo.fieldapp")
        run("python", "-c", OPENS_THE_WINDOW)
    print(f"Installed from the {source}, and it works.")


if __name__ == "__main__":
    main(*sys.argv[1:])
