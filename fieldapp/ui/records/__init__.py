"""Finding and correcting stored records: All records, Review, Search and the record dialog."""
