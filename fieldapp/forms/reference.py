"""A form's columns in words, for the manual and the command line."""

from fieldapp.forms import protocol_file
from fieldapp.forms.form import Form
from fieldapp.forms.protocol import Protocol
from fieldapp.forms.protocol_reader import read_protocol


def plain_protocol() -> Protocol:
    """One that adds nothing of its own."""
    return read_protocol(protocol_file.load("general") | {"year": 2000})


def described_fields(form: Form, protocol: Protocol) -> list[tuple[str, str, str, str]]:
    """Name, label, source and meaning."""
    return [
        (
            name,
            column.heading,
            column.source,
            "; ".join(filter(None, (column.help, column.kind.describe(protocol)))),
        )
        for name, column in form.columns.items()
    ]
