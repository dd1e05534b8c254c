"""The window. The only Qt: it shows and edits, and decides nothing about fish."""
