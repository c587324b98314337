"""The people who stand."""
