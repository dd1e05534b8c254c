"""An open project and its records: editing, history, review, search and backups."""
