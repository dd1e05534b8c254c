"""Devices in the window: their page, their status, and their readings on the way into forms."""
