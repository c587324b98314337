"""Mails that tell a trustee when they are needed. None holds a share."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.models import Share


@mail_kind("collect_share", label=gettext_lazy("Request to collect a share"))
def collect_share(*, share_id: int) -> Letter | None:
    share = Share.objects.filter(pk=share_id, proved=False).first()
    if share is None:
        return None
    election = share.box.election
    return Letter(
        _("Collect your share of the key: %(title)s") % {"title": election.title},
        [
            _(
                "As a trustee of “%(title)s”, you keep one share of the key to the ballot box. "
                "Yours is ready, and voting cannot open until you have collected it."
            )
            % {"title": election.title},
            Button(_("Collect my share"), public_url("voting:share", election.pk)),
            _("The key is called %(name)s. A share of any earlier key no longer works.")
            % {"name": share.box.key_name},
        ],
    )


@mail_kind("hand_in_share", label=gettext_lazy("Request to hand in a share"))
def hand_in_share(*, share_id: int) -> Letter | None:
    share = Share.objects.filter(pk=share_id, box__election__state=Election.State.CLOSED).first()
    if share is None:
        return None
    election = share.box.election
    return Letter(
        _("Hand in your share of the key: %(title)s") % {"title": election.title},
        [
            _("Voting in “%(title)s” has closed, and the officers are ready to open the box.")
            % {"title": election.title},
            Button(_("Hand in my share"), public_url("voting:share", election.pk)),
            _("Hand it in on that page only. Never send it by e-mail."),
        ],
    )
