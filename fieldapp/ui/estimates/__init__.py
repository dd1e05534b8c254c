"""The Analysis page, where the office runs estimates."""
