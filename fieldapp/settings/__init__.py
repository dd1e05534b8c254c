"""Editing the project's protocol in season, as lists or as TOML."""
