"""A vote in one room, from one laptop. Only the settings of `listbuilder tonight` load it."""
