"""Signing in, passwords, and the party's administrators."""
