"""Work in a forked process, which can be killed or given limits."""

import ctypes
import os
import select
import signal
import traceback

_DIE_WITH_PARENT = 1  # PR_SET_PDEATHSIG


class Child:
    """`work` is given a function with which it says what it has done."""

    def __init__(self, work):
        reader, writer = os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            ctypes.CDLL(None).prctl(_DIE_WITH_PARENT, signal.SIGKILL)
            try:
                work(lambda words: os.write(writer, f"{words}\n".encode()))
            except BaseException:
                os.write(writer, f"CRASHED {traceback.format_exc()!r}\n".encode())
            os._exit(0)
        os.close(writer)
        self.said = os.fdopen(reader, encoding="utf-8")
        self._begun = b""

    def lines_so_far(self):
        """Without waiting. Not to be mixed with reading `said`."""
        if select.select([self.said], [], [], 0)[0]:
            self._begun += os.read(self.said.fileno(), 1 << 16)
        *lines, self._begun = self._begun.split(b"\n")
        return [line.decode() for line in lines]

    def kill(self):
        os.kill(self.pid, signal.SIGKILL)
        return self.wait()

    def wait(self):
        with self.said:
            lines = (self._begun.decode() + self.said.read()).splitlines()
        os.waitpid(self.pid, 0)
        return lines
