"""Reads members from a file. Nothing here touches a database, so a dry run needs none."""
