"""The office's estimates."""
