"""What a form is: fields, value parsers, calculations, checks and protocols. Pure Python."""
