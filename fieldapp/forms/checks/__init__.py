"""Checks that several forms share."""
