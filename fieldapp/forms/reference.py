"""A form's columns in words, for the manual and the command line."""

from fieldapp.forms import protocol_file
from fieldapp.forms.form import Form
from fieldapp.forms.protocol_reader import read_protocol


def described_fields(form: Form) -> list[tuple[str, str, str, str]]:
    """Name, label, source and meaning, under a protocol that adds nothing of its own."""
    protocol = read_protocol(protocol_file.load("general") | {"year": 2000})
    return [
        (
            name,
            column.heading,
            column.source,
            "; ".join(filter(None, (column.help, column.kind.describe(protocol)))),
        )
        for name, column in form.columns.items()
    ]
