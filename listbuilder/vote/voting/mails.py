"""Mails that tell a trustee when they are needed. None holds a share."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.unsealing import unsealing_obstacle
from listbuilder.vote.voting.models import Box, Share


def _title_and_page(share: Share) -> tuple[str, str]:
    key = share.key
    if isinstance(key, Box):
        return key.election.title, public_url("voting:share", key.pk)
    return key.selection.title, public_url("selections:share", key.pk)


def _is_wanted(share: Share) -> bool:
    """Voting may have gone on since the officers asked for it."""
    key = share.key
    lists = [key.election] if isinstance(key, Box) else key.selection.joint_lists()
    closed = [each for each in lists if each.state == Election.State.CLOSED]
    return bool(closed) and not unsealing_obstacle(closed[0])


@mail_kind("collect_share", label=gettext_lazy("Request to collect a share"))
def collect_share(*, share_id: int) -> Letter | None:
    share = Share.objects.filter(pk=share_id, proved=False).first()
    if share is None:
        return None
    title, page = _title_and_page(share)
    return Letter(
        _("Collect your share of the key: %(title)s") % {"title": title},
        [
            _(
                "As a trustee of “%(title)s”, you keep one share of the key to the ballot box. "
                "Yours is ready, and voting cannot open until you have collected it."
            )
            % {"title": title},
            Button(_("Collect my share"), page),
            _("The key is called %(name)s. A share of any earlier key no longer works.")
            % {"name": share.key.key_name},
        ],
    )


@mail_kind("hand_in_share", label=gettext_lazy("Request to hand in a share"))
def hand_in_share(*, share_id: int) -> Letter | None:
    share = Share.objects.filter(pk=share_id).first()
    if share is None or not _is_wanted(share):
        return None
    title, page = _title_and_page(share)
    return Letter(
        _("Hand in your share of the key: %(title)s") % {"title": title},
        [
            _("Voting in “%(title)s” has closed, and the officers are ready to open the box.")
            % {"title": title},
            Button(_("Hand in my share"), page),
            _("Hand it in on that page only. Never send it by e-mail."),
        ],
    )
