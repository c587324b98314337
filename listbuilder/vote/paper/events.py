"""What the log says about paper. Details of batches are private fields, which no bundle holds."""

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class LettersMade(Event):
    kind = "letters_made"
    sentence = _("Made letters with new codes, from %(first)s to %(last)s. Letters: %(letters)s.")

    letters: int
    first: str = private()
    last: str = private()


class CheckOffUndone(Event):
    kind = "check_off_undone"
    sentence = _("Took back the check-off of a postal envelope from %(member)s.")

    member: str = private()


class FurtherEnvelope(Event):
    kind = "further_envelope"
    sentence = _("Recorded a further postal envelope from %(member)s, which stays shut.")

    member: str = private()


class EnvelopesOpened(Event):
    kind = "postal_envelopes_opened"
    sentence = _(
        "Opened the postal envelopes. Opened: %(opened)s. Set aside unopened: %(set_aside)s."
    )

    opened: int
    set_aside: int = private()


class EmptyEnvelopes(Event):
    kind = "empty_envelopes"
    sentence = _("Recorded how many envelopes held no paper, or several: %(empty)s.")

    empty: int = private()


class BatchMade(Event):
    kind = "batch_made"
    sentence = _("Made batch %(batch)s. Papers: %(size)s.")

    batch: int = private()
    size: int = private()


class BatchUploaded(BatchMade):
    kind = "batch_uploaded"
    sentence = _("Uploaded batch %(batch)s as a file. Papers: %(size)s.")


class BatchAccepted(BatchMade):
    kind = "batch_accepted"
    sentence = _("Checked the uploaded batch %(batch)s, and accepted it. Papers: %(size)s.")


class BatchTyped(BatchMade):
    kind = "batch_typed"
    sentence = _("Finished typing batch %(batch)s. Papers: %(size)s.")


class BatchDeleted(BatchMade):
    kind = "batch_deleted"
    sentence = _("Deleted batch %(batch)s. Papers: %(size)s. Reason: %(reason)s")

    reason: str = private()


class TypingDiscarded(Event):
    kind = "typing_discarded"
    sentence = _("Discarded the unfinished typing of batch %(batch)s by %(typist)s.")

    batch: int = private()
    typist: str = private()


class DifferenceSettled(Event):
    kind = "difference_settled"
    sentence = _("Settled a difference between the typings of batch %(batch)s, paper %(paper)s.")

    batch: int = private()
    paper: int = private()
    reason: str = private()


class PaperAllowed(DifferenceSettled):
    kind = "paper_allowed"
    sentence = _("Ruled that batch %(batch)s, paper %(paper)s counts. Reason: %(reason)s")


class PaperRejected(DifferenceSettled):
    kind = "paper_rejected"
    sentence = _("Ruled that batch %(batch)s, paper %(paper)s is rejected. Reason: %(reason)s")


class PapersMerged(Event):
    kind = "papers_merged"
    sentence = _(
        "Made one set of the ballots, and deleted the batches. "
        "Cast online: %(online_ballots)s. Cast on paper: %(paper_ballots)s."
    )

    online_ballots: int
    paper_ballots: int
