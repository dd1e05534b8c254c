"""A grid over any form for a whole season."""
