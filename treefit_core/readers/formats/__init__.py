"""One module a file format, and one that detects the format."""
