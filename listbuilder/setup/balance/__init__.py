"""The composition rules as officers set them: balance rules, tags, fixed places, settings."""
