"""The Send/receive page: transfers, conflicts, duplicates and backups."""
