"""The office's estimates. Each module gathers one method's data and calls `formulas`."""
