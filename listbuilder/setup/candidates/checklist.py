from collections.abc import Iterator

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step


def steps(election: Election) -> Iterator[Step]:
    counts = election.candidates.aggregate(
        count=Count("pk"),
        statements=Count("pk", filter=~Q(statement="")),
        photos=Count("photo"),
    )
    blockers = []
    if counts["count"] < 2:
        blockers.append(_("Add at least two candidates."))
    elif counts["count"] < election.least_choices:
        blockers.append(
            _("The rules ask voters to rank %(least)d names. Add candidates, or change the rule.")
            % {"least": election.least_choices}
        )
    hint = ngettext(
        "%(count)d candidate. With a statement: %(statements)d. With a photo: %(photos)d.",
        "%(count)d candidates. With a statement: %(statements)d. With a photo: %(photos)d.",
        counts["count"],
    )
    yield Step(
        order=30,
        title=_("Candidates"),
        url=reverse("candidates:list", args=[election.pk]),
        status=Status.TO_DO if blockers else Status.DONE,
        hint=hint % counts if counts["count"] else _("You can paste a list of names."),
        blockers=tuple(blockers),
    )
