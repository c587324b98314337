"""Reading and writing ballot files. docs/file-formats.md describes the formats."""
