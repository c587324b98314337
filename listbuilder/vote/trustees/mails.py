"""Mails that tell a trustee of a verifiable vote when they are needed. None holds a secret."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.vote.trustees.status import Progress, title_of
from listbuilder.vote.verifiable.models import Keyholder


@mail_kind("trustees_turn", label=gettext_lazy("Call to a trustee"))
def trustees_turn(*, holder_id: int) -> Letter | None:
    holder = Keyholder.objects.filter(pk=holder_id).first()
    if holder is None or not (progress := Progress(holder.key)).is_wanted(holder):
        return None
    if not progress.in_use:
        subject = _("Your turn to make the key: %(title)s")
        words = _(
            "The trustees of “%(title)s” make the key to the ballot box together, in three short "
            "steps. Your next one is due, and voting cannot open without it."
        )
    elif progress.turn.startswith("shuffle"):
        subject = _("Your turn to shuffle the box: %(title)s")
        words = _(
            "Voting in “%(title)s” has closed, and the box waits for a shuffle. Any trustee who "
            "has not shuffled it yet can go next. It takes a few minutes."
        )
    else:
        subject = _("Your turn to decrypt the box: %(title)s")
        words = _(
            "The box of “%(title)s” is shuffled, and the time for complaints has passed. "
            "The count starts once %(threshold)d trustees have decrypted it."
        )
    values = {"title": title_of(holder.key), "threshold": holder.key.threshold}
    return Letter(
        subject % values,
        [
            words % values,
            Button(_("Go to my page"), public_url("trustees:desk", progress.unfinished[0].pk)),
            _("You keep one secret file, which that page makes. Never send it to anybody."),
        ],
    )


@mail_kind("destroy_trustees_file", label=gettext_lazy("Request to destroy a trustee’s file"))
def destroy_trustees_file(*, holder_id: int) -> Letter | None:
    holder = Keyholder.objects.filter(pk=holder_id).first()
    if holder is None:
        return None
    values = {"title": title_of(holder.key)}
    return Letter(
        _("Destroy your trustee’s file: %(title)s") % values,
        [
            _("The key of “%(title)s” is needed no more, and your work is done.") % values,
            _(
                "Delete every copy of your file and empty the bin, even if you did not use it. "
                "The encrypted ballots are kept, and enough files would open each one."
            ),
        ],
    )
