"""The CWT daily log: its fields, retention and valid-tag arithmetic, checks and layouts."""
