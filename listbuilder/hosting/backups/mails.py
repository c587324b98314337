from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Letter, mail_kind
from listbuilder.hosting.backups.models import Restoration
from listbuilder.hosting.backups.services import VOTE_AGAIN
from listbuilder.setup.rolls.joint import ballots_of
from listbuilder.setup.rolls.mails import for_all_lists, locked_entry


@mail_kind(VOTE_AGAIN, label=gettext_lazy("Notice of lost ballots"))
def vote_again(*, entry_id: int) -> Letter | None:
    entry = locked_entry(entry_id)
    restoration = Restoration.of(entry.election) if entry else None
    if entry is None or restoration is None:
        return None
    time = {"time": entry.election.local_time(restoration.backup_at)}
    own_ballot = (
        _(
            "The ballot box holds a ballot of yours. It counts unless you vote again, so you need "
            "do nothing unless you changed your vote in that time."
        )
        if entry.has_voted
        else _(
            "The ballot box holds no online ballot of yours. Unless you have voted by post, "
            "please vote now."
        )
    )
    return for_all_lists(
        entry,
        _("You may need to vote again: %(title)s"),
        _("The server for “%(title)s” had to be restored from a backup. We are sorry."),
        _(
            "Ballots that were cast online between %(time)s and the restore are lost and must be "
            "cast again. Links and codes that were sent in that time no longer work."
        )
        % time,
        # With several ballots, the mail lists them all and says which are cast.
        *([own_ballot] if ballots_of(entry) == [entry] else []),
    )
