"""`listbuilder doctor`: looks at each part of an installation, and mends nothing itself."""
