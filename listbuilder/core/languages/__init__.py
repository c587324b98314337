"""Members' pages and mails in their own language. docs/programmers/languages.md explains it."""
