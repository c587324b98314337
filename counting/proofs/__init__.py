"""The verifiable vote: Belenios's protocol, crypto version 1. See docs/auditors/proofs.md.

`group`, `keys`, `ballots`, `shuffle`, `decryption`, `archive` and `verifier` follow the Belenios
specification 3.3.0, whose sections and letters they use. The other modules are what we add to it.
static/js/verifiable/ does the same in the browser, with the same names and refusals.
"""

from counting.proofs.ballots import (
    MAX_BALLOT_BYTES,
    Election,
    check_ballot,
    make_ballot,
    new_credential,
    public_credential,
    tracker,
)
from counting.proofs.ceremony import Ceremony
from counting.proofs.freezing import Setup, check_receipt, freeze, sign_receipt
from counting.proofs.keys import MAX_TRUSTEES, new_seed
from counting.proofs.messages import StaleError
from counting.proofs.ranking import most_choices
from counting.proofs.tally import Tally
from counting.proofs.trustee import Trustee
from counting.proofs.wire import MAX_CREDENTIALS, MAX_MESSAGE_BYTES, ProofError

__all__ = [
    "MAX_BALLOT_BYTES",
    "MAX_CREDENTIALS",
    "MAX_MESSAGE_BYTES",
    "MAX_TRUSTEES",
    "Ceremony",
    "Election",
    "ProofError",
    "Setup",
    "StaleError",
    "Tally",
    "Trustee",
    "check_ballot",
    "check_receipt",
    "freeze",
    "make_ballot",
    "most_choices",
    "new_credential",
    "new_seed",
    "public_credential",
    "sign_receipt",
    "tracker",
]
