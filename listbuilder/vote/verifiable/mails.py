"""What voters are told about their encrypted ballots."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.setup.rolls.models import RollEntry


@mail_kind("ballot_left_out", label=gettext_lazy("Notice that an online ballot was left out"))
def ballot_left_out(*, entry_id: int) -> Letter | None:
    entry = RollEntry.objects.filter(pk=entry_id).first()
    if entry is None:
        return None
    return Letter(
        _("Your online ballot is not counted: %(title)s") % {"title": entry.election.shown_title},
        [
            _("Your online ballot was left out unread, since you were struck from the roll.")
            if entry.struck_at
            else _("Your online ballot was left out unread, since your postal vote counts."),
            _("If that is wrong, tell the officers at once."),
            Button(_("Look up my tracker"), public_url("voting:tracker", entry.election_id)),
        ],
    )


@mail_kind("ballot_cast", label=gettext_lazy("Notice of a ballot cast"))
def ballot_cast(*, entry_id: int, revision: int) -> Letter | None:
    """The server issues the credentials. So each voter hears of every ballot in their name."""
    entry = RollEntry.objects.filter(pk=entry_id).first()
    if entry is None:
        return None
    ballot = entry.cast_ballots.filter(revision=revision).first()  # None once the archive is made
    return Letter(
        _("A ballot was cast in your name: %(title)s") % {"title": entry.election.shown_title},
        [
            _("A ballot was cast in your name. Only your last one counts."),
            *([_("Its tracker is %(tracker)s") % {"tracker": ballot.tracker}] if ballot else []),
            _("If it was not you, tell the officers at once."),
            Button(_("Look up my tracker"), public_url("voting:tracker", entry.election_id)),
        ],
    )
