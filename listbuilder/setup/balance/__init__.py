"""The balance rules as officers set them: quotas, tags, fixed places and the list's length."""
