"""Moving data between laptops: sending, receiving and merging, conflicts and duplicates."""
