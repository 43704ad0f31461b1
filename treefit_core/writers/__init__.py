"""Trees, tables and reports as text files."""
