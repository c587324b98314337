"""Background work, kept as database rows so that no broker can lose or double it."""
