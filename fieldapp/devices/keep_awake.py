"""Keeping the laptop from going to sleep by itself. Closing the lid still puts it to sleep."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_CONTINUOUS, _SYSTEM_REQUIRED = 0x80000000, 0x00000001
# Each holds off sleep while `cat` runs, which ends with this process even after a crash.
COMMANDS = (
    ("caffeinate", "-i", "cat"),
    ("systemd-inhibit", "--what=idle:sleep", "--who=fieldapp", "--why=Reading a device", "cat"),
)


@contextmanager
def keeping_awake() -> Iterator[None]:
    """On Windows this belongs to the thread that asks."""
    with ExitStack() as held:
        if sys.platform == "win32":
            import ctypes

            ask = ctypes.windll.kernel32.SetThreadExecutionState
            ask(ctypes.c_uint(_CONTINUOUS | _SYSTEM_REQUIRED))
            held.callback(ask, ctypes.c_uint(_CONTINUOUS))
        elif command := next((each for each in COMMANDS if shutil.which(each[0])), None):
            # If it cannot be done, any sleep is still recorded as an outage.
            with suppress(OSError):
                quiet = subprocess.DEVNULL
                helper = held.enter_context(
                    subprocess.Popen(command, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
                )
                held.callback(helper.terminate)
        yield
