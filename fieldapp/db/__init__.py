"""The project file: schema, migrations, change log and queries. The only SQL."""
