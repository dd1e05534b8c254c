"""Totals, goals and charts that are calculated from many records."""
