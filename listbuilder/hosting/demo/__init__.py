"""`listbuilder demo`. Only its own settings load any of this, and no other app knows of it."""
