"""The bundle file: a line that names it, xz-compressed JSON lines, and a SHA-256 of both.

The first JSON line is the label. Each one after it is a table's name and a page of its rows.
"""

import hashlib
import json
import lzma
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

from fieldapp.errors import FieldappError
from fieldapp.files import is_database, open_input, read_input, replacing
from fieldapp.forms.transfer import RowPage, Transfer, TransferHeader

SUFFIX = ".fieldbundle"
MAGIC, VERSION = b"FIELDAPP BUNDLE ", 1
MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MAX_LINE_BYTES = 500_000_000, 4_000_000_000, 50_000_000
_DIGEST, _BLOCK, _DECODER_MEMORY = 32, 1 << 20, 64 << 20


def is_bundle(path: Path) -> bool:
    return not is_database(path) and read_input(path, len(MAGIC)) == MAGIC


def _line(content: Any) -> bytes:
    return json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _lines(name: str, rows: list[Any]) -> Iterator[bytes]:
    if len(line := _line([name, rows])) < MAX_LINE_BYTES or len(rows) == 1:
        yield line
    else:
        yield from _lines(name, rows[: len(rows) // 2])
        yield from _lines(name, rows[len(rows) // 2 :])


def write(path: Path, transfer: Transfer) -> None:
    packer, digest = lzma.LZMACompressor(preset=1), hashlib.sha256()
    with replacing(path) as partial, partial.open("wb") as file:

        def put(data: bytes) -> None:
            digest.update(data)
            file.write(data)

        put(MAGIC + b"%d\n" % VERSION + packer.compress(_line(asdict(transfer.header))))
        for page in transfer.pages:
            for line in _lines(*page):
                put(packer.compress(line))
        put(packer.flush())
        file.write(digest.digest())


def _damaged(path: Path, cause: str) -> FieldappError:
    return FieldappError(f"{path.name} is damaged or cut off: {cause}. Have it sent again.")


def _too_large(path: Path) -> FieldappError:
    return FieldappError(
        f"{path.name} is too large to be a data file. Have it sent again, covering fewer days."
    )


def _blocks(file: BinaryIO, until: int) -> Iterator[bytes]:
    while block := file.read(max(0, min(_BLOCK, until - file.tell()))):
        yield block


@contextmanager
def open_transfer(path: Path) -> Iterator[Transfer]:
    with open_input(path) as file:
        if (end := path.stat().st_size - _DIGEST) > MAX_FILE_BYTES:
            raise _too_large(path)
        digest = hashlib.sha256(first := file.readline(len(MAGIC) + 10))
        version = first.removeprefix(MAGIC).strip()
        if version.isdigit() and int(version) > VERSION:
            raise FieldappError(f"{path.name} was written by a newer fieldapp. Update fieldapp.")
        for block in _blocks(file, end):
            digest.update(block)
        if file.read() != digest.digest():
            raise _damaged(path, "its checksum is wrong")
        file.seek(len(first))
        lines = _unpacked(path, _blocks(file, end))
        yield Transfer(_label(path, next(lines, None)), _pages(path, lines))


def _unpacked(path: Path, blocks: Iterator[bytes]) -> Iterator[Any]:
    unpacker, begun, total = lzma.LZMADecompressor(memlimit=_DECODER_MEMORY), bytearray(), 0
    try:
        while not unpacker.eof:
            block = next(blocks) if unpacker.needs_input else b""
            first, *rest = (data := unpacker.decompress(block, _BLOCK)).split(b"\n")
            begun += first
            total += len(data)
            if total > MAX_UNPACKED_BYTES or len(begun) > MAX_LINE_BYTES:
                raise _too_large(path)
            for line in rest:
                yield json.loads(begun)
                begun = bytearray(line)
    except (lzma.LZMAError, StopIteration, ValueError, RecursionError) as error:
        raise _damaged(path, "it cannot be unpacked") from error


def _label(path: Path, fields: Any) -> TransferHeader:
    try:
        return TransferHeader(
            [str(name) for name in fields["names"]],
            bool(fields["is_demo"]),
            int(fields["format"]),
            str(fields["laptop"]),
            fields["site"] and str(fields["site"]),
            fields["since"] and str(fields["since"]),
            [
                [str(who), str(when), int(count), int(total)]
                for who, when, count, total in fields["changes_held"]
            ],
            {str(log): int(count) for log, count in fields["readings_held"].items()},
            str(fields.get("origin", "")),
        )
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError) as error:
        raise _damaged(path, "its label cannot be read") from error


def _pages(path: Path, lines: Iterator[Any]) -> Iterator[RowPage]:
    for line in lines:
        if not (isinstance(line, list) and [type(part) for part in line] == [str, list]):
            raise _damaged(path, "a page is malformed")
        yield line[0], line[1]
