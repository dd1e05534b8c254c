"""Checking what was typed against the paper."""
