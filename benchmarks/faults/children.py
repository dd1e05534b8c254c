"""Work in a forked process, which can be killed or given limits."""

import os
import signal
import traceback


class Child:
    """`work` is given a function with which it says what it has done."""

    def __init__(self, work):
        reader, writer = os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            try:
                work(lambda words: os.write(writer, f"{words}\n".encode()))
            except BaseException:
                os.write(writer, f"CRASHED {traceback.format_exc()!r}\n".encode())
            os._exit(0)
        os.close(writer)
        self.said = os.fdopen(reader, encoding="utf-8")

    def kill(self):
        os.kill(self.pid, signal.SIGKILL)
        return self.wait()

    def wait(self):
        with self.said:
            lines = self.said.read().splitlines()
        os.waitpid(self.pid, 0)
        return lines
