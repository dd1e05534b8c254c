"""Draw the program's icon: python -m tools.icon"""

import os
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from fieldapp.ui import icons

SIDE = 256


def main():
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QGuiApplication([])
    image = QImage(SIDE, SIDE, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#0b6e7f"))
        painter.drawRoundedRect(QRect(8, 8, SIDE - 16, SIDE - 16), 52, 52)
        QSvgRenderer(icons.svg("fish", "#ffffff")).render(
            painter, QRect(28, 28, SIDE - 56, SIDE - 56)
        )
    with tempfile.TemporaryDirectory() as folder:
        image.save(str(drawn := Path(folder, "icon.png")))
        with Image.open(drawn) as picture:
            picture.save(icons.APP_ICON, sizes=[(n, n) for n in (16, 24, 32, 48, 64, SIDE)])
    app.shutdown()


if __name__ == "__main__":
    main()
