"""A day's totals as text for a satellite messenger, which a person may have to retype.

    FA 1/1 K3MQ7A 2022-07-12 / at Canyon Island / wheel / sockeye fish:50 hours:12.5 CK:4F1C

After the part's number come three letters for the project and three for the whole message. The
checksum is a CRC-16, which catches every single wrong character. `satellite_totals` has the words.
"""

import re
from binascii import crc_hqx
from collections.abc import Sequence
from dataclasses import dataclass, field

from fieldapp.errors import FieldappError
from fieldapp.formats import satellite_totals
from fieldapp.formats.satellite_totals import DAY, hash_letters
from fieldapp.forms.form import Row

MAX_PART_LENGTH = 120
_START = re.compile(r"\bFA ([0-9]{1,2})/([0-9]{1,2}) ")
_PART = re.compile(r"(FA ([0-9]+)/([0-9]+) ([A-Z2-7]{6}) (.{1,110}?)) CK:([0-9A-F]{4})(?![0-9A-Z])")
_ROOM = MAX_PART_LENGTH - len("FA 99/99 ABCDEF  CK:0000")


def project_mark(name: str, is_demo: bool) -> str:
    return hash_letters(f"{name.strip()} {is_demo}")


def _checksum(text: str) -> str:
    return f"{crc_hqx(text.upper().encode(), 0xFFFF):04X}"


def compose(mark: str, totals: Sequence[Row]) -> list[str]:
    # Under ten parts, their numbers take two characters less.
    if len(parts := satellite_totals.parts(totals, _ROOM + 2)) > 9:
        parts = satellite_totals.parts(totals, _ROOM)
    body = " / ".join(parts)
    if len(parts) > 99:
        raise FieldappError("That day needs over 99 messages. Choose one site.")
    if any(len(part) > _ROOM + 2 * (len(parts) <= 9) for part in parts):
        raise FieldappError(
            "A total is too long for a message. Check the day for a mistyped number, or send a "
            "data file."
        )
    texts = (
        f"FA {n}/{len(parts)} {mark}{hash_letters(body)} {part}" for n, part in enumerate(parts, 1)
    )
    return [f"{text} CK:{_checksum(text)}" for text in texts]


@dataclass
class ParsedMessages:
    messages: list[tuple[str, list[Row]]] = field(default_factory=list)  # project's mark, totals
    errors: list[str] = field(default_factory=list)


def _flattened(text: str) -> str:
    """Without what e-mail does to text: encoding, quoting and wrapping."""
    if re.search(r"(?im)^content-transfer-encoding:", text):
        from email import message_from_string

        parts = message_from_string(text).walk()
        bodies = (
            part.get_payload(decode=True) for part in parts if part.get_content_maintype() == "text"
        )
        text = "\n".join(
            body.decode("utf-8", "replace") for body in bodies if isinstance(body, bytes)
        )
    return " ".join(re.sub(r"(?m)^[> \t]+", "", text.replace("\r", "\n")).split()).upper()


def is_message(text: str) -> bool:
    flat = _flattened(text)
    return bool(_START.search(flat) or re.search(" CK:[0-9A-F]{4}", flat))


def read(text: str) -> ParsedMessages:
    flat, found = _flattened(text), ParsedMessages()
    whole: dict[tuple[str, int], dict[int, str]] = {}
    mistyped: dict[tuple[int, int], str] = {}
    for start in _START.finditer(flat):
        part = _PART.match(flat, start.start())
        if part and _checksum(part[1]) == part[6]:
            whole.setdefault((part[4], int(part[3])), {})[int(part[2])] = part[5]
        else:
            mistyped[int(start[1]), int(start[2])] = flat[start.end() : start.end() + 6]
    for (label, count), parts in whole.items():
        lacking = [n for n in range(1, count + 1) if n not in parts]
        found.errors += [
            f"Part {n} of {count} of message {label} is missing, or its start is mistyped. "
            "Ask for it again."
            for n in lacking
            if (n, count) not in mistyped
        ]
        if not lacking:
            _add(found, label, [parts[n] for n in range(1, count + 1)])
    for (number, count), label in mistyped.items():
        if number not in whole.get((label, count), {}):
            found.errors.append(
                f"Part {number} of {count} is mistyped: its checksum is wrong. Compare it "
                "with the original."
            )
    if not whole and not mistyped:
        found.errors.append("Part 1 is missing, or its start is mistyped. It begins like FA 1/2.")
    return found


def _add(found: ParsedMessages, label: str, parts: list[str]) -> None:
    if not all(re.match(f"{DAY} / ", part) and not part.endswith(" /") for part in parts):
        # The first release cut one long text at any space.
        parts = [" ".join(parts)]
    try:
        if hash_letters(" / ".join(parts)) != label[3:]:
            raise ValueError(parts)
        found.messages.append((label[:3], satellite_totals.totals(parts)))
    except (ValueError, KeyError):
        found.errors.append(
            f"Message {label} is mistyped, or from a newer fieldapp. Ask for it again."
        )
