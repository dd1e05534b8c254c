"""The Import page, and the dialog for lab results."""
