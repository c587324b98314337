"""Members' pages and mails in their own language. docs/languages.md explains it."""
