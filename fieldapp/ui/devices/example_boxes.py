"""Teaching a counter's or detector's lines by example, with no regular expression to write."""

from PySide6.QtWidgets import QWidget

from fieldapp.acquisition.device import Device
from fieldapp.devices.drivers import counters
from fieldapp.ui.devices.live_pane import visible
from fieldapp.ui.widgets import Picker, TextBox, label, table_layout, vbox

_MOST_OFFERED = 15
# For each device and mode: the lines to pick, and the numbers to type.
_QUESTIONS: dict[tuple[str, str], tuple[tuple[str, ...], tuple[str, ...]]] = {
    ("counter", "reading"): (("When it sent",), ("its display showed",)),
    ("counter", "event"): (("For an injection it sent",), ()),
    ("detector", "reading"): (("When it sent",), ("it had counted, with a tag", "and with none")),
    ("detector", "event"): (("For a tag it sent", "For no tag it sent"), ()),
}


class ExampleBoxes(QWidget):
    def __init__(self, device: Device | None) -> None:
        super().__init__()
        heard = [each.line for each in reversed(device.state.lines) if each.line] if device else []
        lines: dict[object, str] = {
            line: visible(line)[:60] for line in list(dict.fromkeys(heard))[:_MOST_OFFERED]
        }
        self.lines = [Picker({"": "Pick a line…"} | lines) for _ in range(2)]
        self.numbers = [TextBox() for _ in range(2)]
        self._captions = [label() for _ in range(4)]
        self._has_lines = bool(lines)
        self._asked: tuple[tuple[str, ...], tuple[str, ...]] = (), ()
        grid = table_layout(10, 6)
        grid.setColumnStretch(1, 1)
        for row, box in enumerate((*self.lines, *self.numbers)):
            grid.addWidget(self._captions[row], row, 0)
            grid.addWidget(box, row, 1)
        about = (
            "Only needed if fieldapp does not understand the device's lines."
            if lines
            else "If fieldapp does not understand the device's lines, count a fish or two and "
            "come back here."
        )
        self.setLayout(vbox(label(about, "caption"), grid, gap=4))

    def ask_for(self, device: str, mode: str) -> None:
        self._asked = _QUESTIONS.get((device, mode), ((), ())) if self._has_lines else ((), ())
        words = [word for asked in self._asked for word in (*asked, "", "")[:2]]
        for caption, box, text in zip(
            self._captions, (*self.lines, *self.numbers), words, strict=True
        ):
            caption.setText(text)
            box.setAccessibleName(text)
            for part in (caption, box):
                part.setVisible(bool(text))

    def patterns(self) -> tuple[str, str] | None:
        lines = [str(picker.currentData()) for picker in self.lines[: len(self._asked[0])]]
        if not any(lines):
            return None
        shown = [box.text() for box in self.numbers[: len(self._asked[1])]]
        found = [counters.number_pattern(lines[0], n) for n in shown] or counters.line_patterns(
            *lines
        )
        return found[0], "".join(found[1:])
