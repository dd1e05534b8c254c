"""Form definitions: fields, value parsers, calculations, checks and protocols. Pure Python."""
