"""Signing in through the party's OpenID Connect provider."""
