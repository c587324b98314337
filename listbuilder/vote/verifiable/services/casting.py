"""Putting an encrypted ballot in the box. It writes no log entry, and waits for no mail."""

from dataclasses import dataclass
from uuid import UUID

from django.db import IntegrityError, transaction
from django.utils import timezone
from django.views.decorators.debug import sensitive_variables

from counting import proofs
from listbuilder.core.mail.services import send_mail
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.verifiable.models import CastBallot
from listbuilder.vote.voting import sealing
from listbuilder.vote.voting.services.casting import (
    Answer,
    Outcome,
    Submission,
    broken_rule,
    lock_voter,
    mark_as_voted,
)


@dataclass(frozen=True)
class Encrypted:
    """What the browser made, and what its page knew when it was shown."""

    ballot: str
    entry: str
    revision: int


def revision_of(entry: RollEntry) -> int:
    """How often this voter has cast a ballot."""
    return entry.cast_ballots.count()


@transaction.atomic(durable=True)
def cast_ballot(*, election_id: UUID, credential: str, sent: Encrypted) -> Answer:
    """Check and store a ballot. It is committed by the time that CAST is returned."""
    entry = lock_voter(election_id=election_id, credential=credential)
    if entry is None:
        return Answer(Outcome.NO_VOTER)
    # A repeat is looked for before the deadline is, so that a lost receipt comes again after it.
    if known := entry.cast_ballots.filter(tracker=proofs.tracker(sent.ballot)).first():
        return _answer(entry, known)
    if refusal := _refusal(entry, sent):
        return Answer(refusal, entry)
    return _store(entry, sent.ballot)


@sensitive_variables()
@transaction.atomic(durable=True)
def encrypt_and_cast(*, election_id: UUID, credential: str, submission: Submission) -> Answer:
    """For a voter without JavaScript, who was warned that the server sees their ranking."""
    entry = lock_voter(election_id=election_id, credential=credential)
    if entry is None:
        return Answer(Outcome.NO_VOTER)
    election, ranking = entry.election, submission.ranking
    mark = sealing.mark_of(submission.value, ranking).hex()
    if known := entry.cast_ballots.filter(mark=mark).first():
        return _answer(entry, known)
    if refusal := _refusal(entry, submission):
        return Answer(refusal, entry)
    candidates = election.box.candidates
    if (
        not election.server_may_encrypt
        or not sealing.is_ranking(ranking, candidates)
        or len(ranking) > proofs.most_choices(candidates)
        or broken_rule(election, ranking)
    ):
        return Answer(Outcome.AGAINST_RULES, entry)
    indices, secret = [number - 1 for number in ranking], entry.signing_credential.secret
    return _store(
        entry, proofs.make_ballot(election.freeze.described, secret, indices, candidates), mark
    )


def _answer(entry: RollEntry, ballot: CastBallot) -> Answer:
    if not ballot.is_last:
        return Answer(Outcome.REPLACED, entry)
    return Answer(Outcome.CAST, entry, ballot.tracker, ballot.revision > 1, ballot.receipt)


def _refusal(entry: RollEntry, sent: Encrypted | Submission) -> Outcome | None:
    if not entry.election.accepts_ballots(timezone.now()):
        return Outcome.NOT_OPEN
    if sent.entry != str(entry.pk):
        return Outcome.OTHER_VOTER
    if not entry.election.is_verifiable:
        return Outcome.AGAINST_RULES
    if sent.revision != revision_of(entry):
        return Outcome.OUT_OF_DATE
    return None


def _store(entry: RollEntry, text: str, mark: str = "") -> Answer:
    election, freeze = entry.election, entry.election.freeze
    described = freeze.described
    try:
        checked = proofs.check_ballot(described, text)
    except proofs.ProofError:
        return Answer(Outcome.AGAINST_RULES, entry)
    if checked.credential != entry.signing_credential.public:
        return Answer(Outcome.AGAINST_RULES, entry)
    now = timezone.now().replace(microsecond=0).isoformat()
    try:
        with transaction.atomic():
            earlier = entry.cast_ballots.update(is_last=False, text="")
            ballot = CastBallot.objects.create(
                tracker=checked.tracker,
                election=election,
                entry=entry,
                revision=earlier + 1,
                text=text,
                alpha=checked.alpha,
                receipt=proofs.sign_receipt(freeze.server_seed, described, checked.tracker, at=now),
                mark=mark,
            )
    except IntegrityError:  # Another ballot has its alpha.
        return Answer(Outcome.AGAINST_RULES, entry)
    mark_as_voted(entry)
    if entry.email:
        send_mail(
            kind="ballot_cast",
            to=entry.email,
            arguments={"entry_id": entry.pk, "revision": ballot.revision},
            election_id=election.pk,
            language=entry.mail_language,
        )
    return _answer(entry, ballot)
