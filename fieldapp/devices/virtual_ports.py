"""The device's end of a real pty or loopback socket, which can be unplugged and plugged in."""

import os
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path


class SocketPort:
    def __init__(self) -> None:
        self._number = 0
        self._server: socket.socket | None = None
        self._peer: socket.socket | None = None
        self.plug()
        self.port = f"socket://127.0.0.1:{self._number}"

    def plug(self) -> None:
        self._server = socket.create_server(("127.0.0.1", self._number))
        self._server.setblocking(False)
        self._number = self._server.getsockname()[1]

    def unplug(self) -> None:
        for each in filter(None, (self._peer, self._server)):
            each.close()
        self._peer = self._server = None

    close = unplug

    def _connected(self) -> socket.socket | None:
        with suppress(OSError):
            if self._server and self._peer is None:
                self._peer = self._server.accept()[0]
                self._peer.setblocking(False)
        return self._peer

    def _hang_up(self) -> None:
        if self._peer:
            self._peer.close()
        self._peer = None

    def write(self, data: bytes) -> int:
        """How much was taken: nothing, until someone listens."""
        try:
            return peer.send(data) if (peer := self._connected()) else 0
        except BlockingIOError:
            return 0
        except OSError:
            self._hang_up()
            return 0

    def read(self) -> bytes:
        try:
            data = peer.recv(1024) if (peer := self._connected()) else b""
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if not data:
            self._hang_up()
        return data


class PtyPort:
    """Its port is a link, so that the name outlives an unplug as a real port's does."""

    def __init__(self) -> None:
        self._link = Path(tempfile.mkdtemp(prefix="fieldapp-")) / "port"
        self._ends: tuple[int, ...] = ()
        self.port = str(self._link)
        self.plug()

    def plug(self) -> None:
        if sys.platform != "win32":
            import tty

            self._ends = os.openpty()
            tty.setraw(self._ends[1])
            os.set_blocking(self._ends[0], False)
            self._link.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self) -> None:
        self._link.unlink(missing_ok=True)
        ends, self._ends = self._ends, ()
        for end in ends:
            os.close(end)

    def close(self) -> None:
        self.unplug()
        shutil.rmtree(self._link.parent, ignore_errors=True)

    def write(self, data: bytes) -> int:
        with suppress(BlockingIOError):
            return os.write(self._ends[0], data) if self._ends else 0
        return 0

    def read(self) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._ends[0], 1024) if self._ends else b""
        return b""


VirtualPort = SocketPort | PtyPort


def new_virtual_port(on_socket: bool = False) -> VirtualPort:
    return SocketPort() if on_socket or sys.platform == "win32" else PtyPort()
