"""Summaries on pandas frames. No Qt, no SQL."""
