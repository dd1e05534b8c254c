"""Previews, and sending them to a printer."""
