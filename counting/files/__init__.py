"""Reading and writing ballot files. docs/counting/file-formats.md describes the formats."""
