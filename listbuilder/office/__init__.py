"""Acts that span an election's stages."""
