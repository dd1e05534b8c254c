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


def _encode(prefix: str, raw: bytes) -> str:
    return prefix + base64.b32encode(raw[:_BYTES]).decode().lower()


def random_id(prefix: str) -> str:
    return _encode(prefix, os.urandom(_BYTES))


def content_id(*content: Any) -> str:
    """The same record id on every laptop. Its recipe is part of the file format."""
    text = json.dumps(content, separators=(",", ":"), sort_keys=True)
    return _encode(RECORD, hashlib.sha256(text.encode()).digest())


def is_record_id(text: str) -> bool:
    return re.fullmatch(f"{RECORD}[a-z2-7]{{16}}", text) is not None
