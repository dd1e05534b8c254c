"""Sending, receiving, settling, backing up and exporting, in the window."""
