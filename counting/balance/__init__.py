"""From the count to the list: balance rules, fixed places, leaving, Re-Open Nominations.

`rules` and `file` hold what officers decide, `outcome` what came of it. `conditions` turns rules
into one form, `search` and `solver` say whether that can be met, `kept` settles which conditions
bind, and `compose` fills the places. docs/officers/composition.md is the specification.
"""
