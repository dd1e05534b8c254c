"""The pages on which crews enter records: lists, catch pages and the CWT sheet."""
