"""What a camp does to a program. These need Linux or macOS, as they fork and set limits."""
