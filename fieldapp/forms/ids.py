"""Ids are random or content hashes, never counters: files get copied and restored."""

import base64
import hashlib
import json
import os
import re
from typing import Any

_BYTES = 10
# A leading letter keeps spreadsheets from reading an id as a number.
RECORD, CHANGE, BATCH = "r", "c", "b"
_IN_ORDER = "234567abcdefghijklmnopqrstuvwxyz"
_TO_DIGITS = str.maketrans(_IN_ORDER, "0123456789abcdefghijklmnopqrstuv")


def _encode(prefix: str, raw: bytes) -> str:
    return prefix + base64.b32encode(raw[:_BYTES]).decode().lower()


def random_id(prefix: str) -> str:
    return _encode(prefix, os.urandom(_BYTES))


def record_id_between(after: str, before: str | None) -> str:
    """A random one that sorts there, since ids order the records that have the same place."""

    def number(record: str) -> int:
        return int(record[1:].translate(_TO_DIGITS), 32)

    least = number(after) + 1 if is_record_id(after) else 0
    below = number(before) if before and is_record_id(before) else 1 << 8 * _BYTES
    if below <= least:  # only after dozens have been put in at one spot
        return random_id(RECORD)
    drawn = least + int.from_bytes(os.urandom(2 * _BYTES)) % (below - least)
    return RECORD + "".join(
        _IN_ORDER[drawn >> shift & 31] for shift in range(8 * _BYTES - 5, -1, -5)
    )


def content_id(*content: Any) -> str:
    """The same record id on every laptop. Its recipe is part of the file format."""
    text = json.dumps(content, separators=(",", ":"), sort_keys=True)
    return _encode(RECORD, hashlib.sha256(text.encode()).digest())


def is_record_id(text: str) -> bool:
    return re.fullmatch(f"{RECORD}[a-z2-7]{{16}}", text) is not None
