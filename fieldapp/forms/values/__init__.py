"""Kinds of value: how text becomes a stored value, and how that is shown again."""
