"""Codes from an authenticator app, and the recovery codes that stand in for them."""
