"""Stored sessions name their authentication backend by this path, so it never moves."""

from listbuilder.party.accounts.gate import Backend

__all__ = ["Backend"]
