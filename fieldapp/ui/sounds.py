"""A sound each for saved, a reading, warning and error, for eyes that are on the fish."""

import io
import math
import shutil
import struct
import subprocess
import sys
import threading
import wave
from contextlib import suppress
from functools import cache
from pathlib import Path

from fieldapp import laptop
from fieldapp.errors import FieldappError
from fieldapp.files import write_whole

_RATE = 22_050
# Pitch in hertz and length in seconds.
TUNES = {
    "saved": ((880, 0.05), (1320, 0.07)),
    "reading": ((1568, 0.06),),
    "warning": ((660, 0.11), (0, 0.04), (660, 0.11)),
    "error": ((294, 0.14), (196, 0.26)),
}


def wave_bytes(name: str) -> bytes:
    samples = []
    for pitch, seconds in TUNES[name]:
        count = int(_RATE * seconds)
        for index in range(count):
            fade = min(1, index / 120, (count - index) / 120)
            samples.append(int(14_000 * fade * math.sin(math.tau * pitch * index / _RATE)))
    out = io.BytesIO()
    with wave.open(out, "wb") as file:
        file.setparams((1, 2, _RATE, 0, "NONE", ""))
        file.writeframes(struct.pack(f"<{len(samples)}h", *samples))
    return out.getvalue()


@cache
def _player() -> str | None:
    return next(filter(None, map(shutil.which, ("afplay", "paplay", "pw-play", "aplay"))), None)


def _sound(path: Path, name: str) -> None:
    # A laptop with no speaker must still save fish.
    with suppress(OSError, RuntimeError, FieldappError, subprocess.SubprocessError):
        if not path.exists():
            write_whole(path, wave_bytes(name))
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(str(path), winsound.SND_FILENAME | winsound.SND_ASYNC)
        elif player := _player():
            subprocess.run([player, str(path)], capture_output=True, timeout=3, check=False)


def play(name: str) -> None:
    if (sys.platform == "win32" or _player()) and laptop.recall("sounds", True):
        path = laptop.home() / f"{name}.wav"
        threading.Thread(target=_sound, args=(path, name), daemon=True).start()
