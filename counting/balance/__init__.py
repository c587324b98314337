"""From the count to the list: quotas, fixed places, leaving, Re-Open Nominations.

`rules` and `file` hold what officers decide, and `outcome` what came of it. `conditions` turns the
rules into one form, `search` says with `repair` and `solver` whether that can be met, and
`filling` fills the places. docs/auditors/balance-rules.md is the specification.
"""
