"""Balance across the lists of a selection. docs/auditors/across-lists.md is the specification.

`rule` holds what officers decide and what came of it, `outlook` says before the vote whether the
rule can be met, and `settling` applies it to the counted lists.
"""
