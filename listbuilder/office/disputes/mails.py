from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.activity.models import Detail, Entry
from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.office.disputes.models import Proposal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.joint import ballots_of
from listbuilder.setup.rolls.models import RollEntry


@mail_kind("proposal", label=gettext_lazy("Request to a second officer"))
def proposal(*, proposal_id: str) -> Letter | None:
    waiting = Proposal.objects.filter(pk=proposal_id).first()
    if waiting is None:
        return None
    values = {"title": waiting.election, "name": waiting.proposed_by, "act": waiting}
    return Letter(
        _("A second officer must decide: %(title)s") % values,
        [
            _("%(name)s proposes “%(act)s”, for this reason:") % values,
            waiting.reason,
            _("Nothing happens unless a second officer confirms it."),
            Button(
                _("Read the proposal"),
                public_url("disputes:proposal", waiting.election_id, waiting.pk),
            ),
        ],
    )


@mail_kind("dispute", label=gettext_lazy("Notice to an auditor"))
def dispute(*, logged_id: int) -> Letter | None:
    logged = Entry.objects.get(pk=logged_id)
    election = Election.objects.get(pk=logged.log_id)
    officers = User.objects.filter(pk__in=logged.data.get("officer_ids", [logged.actor]))
    values = {
        "title": election,
        "number": logged.number,
        "time": election.local_time(logged.at),
        "names": ", ".join(map(str, officers.order_by("name"))),
    }
    return Letter(
        _("A decision in a dispute: %(title)s") % values,
        [
            _("Entry %(number)d in the log of “%(title)s”, made on %(time)s:") % values,
            str(logged),
            _("Decided by: %(names)s") % values,
            _("Keep this mail. If an earlier backup is restored, it shows what to do again."),
            Button(_("Read the log"), public_url("office:log", election.pk)),
        ],
    )


@mail_kind("destroy_share", label=gettext_lazy("Request to destroy a share"))
def destroy_share(*, election_id: str) -> Letter | None:
    values = {"title": Election.objects.get(pk=election_id)}
    return Letter(
        _("Destroy your share of the key: %(title)s") % values,
        [
            _(
                "The vote “%(title)s” was abandoned, and its ballots must never be read. Old "
                "backups still hold them, so delete your share and shred any paper copy."
            )
            % values
        ],
    )


@mail_kind("struck", label=gettext_lazy("Notice to a struck voter"))
def struck(*, entry_id: int, logged_id: int) -> Letter | None:
    entry = RollEntry.objects.filter(pk=entry_id).first()
    detail = Detail.objects.filter(entry=logged_id).first()
    if entry is None or detail is None:
        return None
    return _to_member(
        entry,
        _("You were struck from the roll: %(title)s"),
        _(
            "The officers have struck you from the roll. You cannot vote in this election, and "
            "any ballot of yours is neither read nor counted."
        ),
        _("The officers give this reason:"),
        detail.values["reason"],
        *([_("This does not affect your other ballots.")] if ballots_of(entry) else []),
    )


@mail_kind("vote_abandoned", label=gettext_lazy("Notice that the vote is abandoned"))
def vote_abandoned(*, entry_id: int) -> Letter | None:
    entry = RollEntry.objects.filter(pk=entry_id).first()
    if entry is None:
        return None
    return _to_member(
        entry,
        _("The vote was abandoned: %(title)s"),
        _("The officers have abandoned this vote. No ballot is counted, and there is no list."),
    )


def _to_member(entry: RollEntry, subject: str, *paragraphs: str) -> Letter:
    greeting = _("Dear %(name)s,") % {"name": entry.name} if entry.name else _("Dear member,")
    return Letter(subject % {"title": entry.election}, [greeting, *paragraphs], to=entry.email)
