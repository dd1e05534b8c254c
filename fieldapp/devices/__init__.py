"""Bytes to readings: pure parsers, one serial transport, and simulators. No Qt, no SQL."""
