"""The Settings page, which edits the protocol."""
