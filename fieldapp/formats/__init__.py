"""File readers and writers: spreadsheets, bundles and satellite messages. No project file."""
