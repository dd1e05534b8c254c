"""Made-up populations, each sampled the way that one of the five plans samples."""
