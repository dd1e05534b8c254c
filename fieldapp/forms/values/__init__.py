"""Value types: how text is parsed into a stored value, and how that value is shown."""
