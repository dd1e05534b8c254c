"""Getting device readings into the project: listening on a serial port, and loading log files."""
