"""Printouts. These modules gather each printout's data, and `layouts` draws it."""
