"""The hash-chained log. It knows the other apps by plain ids only."""
