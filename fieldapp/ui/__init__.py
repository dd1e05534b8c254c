"""The window. The only package that uses Qt; it has no fisheries logic."""
