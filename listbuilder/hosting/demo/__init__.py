"""`listbuilder demo`, and the sample ballot files that every installation offers."""
