"""Noting the totals that the report needs, and saving the officers' remarks."""

import re
from collections.abc import Collection
from dataclasses import asdict
from datetime import timedelta
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.reports.events import RemarksSaved
from listbuilder.office.reports.models import DailyTotal, FinalFigures, Remarks
from listbuilder.office.reports.turnout import by_region
from listbuilder.office.selections.shared import eligibilities, values_in
from listbuilder.party.members.identity import fold
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.elections.standing import today
from listbuilder.setup.rolls.mail_names import FRESH_LINK, INVITATION, REPLACEMENT
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import mailing

# One word is too often an ordinary one.
WORDS_IN_A_NAME = range(2, 7)


def note_yesterday(election: Election) -> None:
    """Once a day, and without the election's lock, so that no cast waits for it."""
    assert election.opened_at is not None
    yesterday = today(election) - timedelta(days=1)
    if yesterday < election.opened_at.astimezone(ZoneInfo(election.time_zone)).date():
        return
    if not election.daily_totals.filter(day=yesterday).exists():
        voted = RollEntry.objects.with_struck(election).filter(RollEntry.TOOK_PART).count()
        total = DailyTotal(election=election, day=yesterday, voted=voted)
        DailyTotal.objects.bulk_create([total], ignore_conflicts=True)


def final_figures(election: Election) -> FinalFigures | None:
    """None until a vote is over: regions that were read day by day would give turnout by both."""
    if election.source != Election.Source.VOTE or election.state not in Election.OVER:
        return None
    stored = FinalFigures.objects.filter(election=election).first()
    if stored or election.purged_at:
        return stored
    sent = Mail.objects.filter(election_id=election.pk, state=Mail.State.SENT)
    invited = sent.filter(kind__in=[INVITATION, REPLACEMENT])
    return FinalFigures(
        election=election,
        regions=[asdict(region) for region in by_region(election)],
        invitations_sent=invited.values("entry_id").distinct().count(),
        invitations_failed=mailing.failed_invitations(election),
        fresh_links=sent.filter(kind=FRESH_LINK).count(),
        without_address=RollEntry.objects.of(election).filter(email="").count(),
        regional=_is_regional(election),
    )


def _is_regional(election: Election) -> bool:
    if election.selection is None:
        return False
    who = eligibilities([election])[election.pk]
    return bool(who.regions or values_in(who, election.selection.column))


def keep_final_figures(election: Election) -> None:
    """The clock does this when a vote is over, and a purge makes sure of it."""
    if figures := final_figures(election):
        FinalFigures.objects.bulk_create([figures], ignore_conflicts=True)


def require_no_voter(election: Election, texts: Collection[str]) -> None:
    """Refuses a voter's address or full name, but not a candidate's name or a role's holder."""
    words = _words(" ".join(texts))
    runs = {
        tuple(sorted(words[start : start + length]))
        for length in WORDS_IN_A_NAME
        for start in range(len(words) - length + 1)
    }
    known = [
        *election.candidates.values_list("name", flat=True),
        *election.roles.values_list("user__name", flat=True),
    ]
    runs -= {tuple(sorted(_words(name))) for name in known}
    lowered = " ".join(texts).lower()
    holders = {each.lower() for each in election.roles.values_list("user__email", flat=True)}
    for name, email in RollEntry.objects.with_struck(election).values_list("name", "email"):
        has_address = email and email.lower() in lowered and email.lower() not in holders
        if has_address or tuple(sorted(_words(name))) in runs:
            raise Refusal(
                _("The report must name no voter, but “%(name)s” is on the roll.")
                % {"name": email if has_address else name}
            )


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", fold(text))


@transaction.atomic
def save_remarks(
    *, election: Election, officer: User, text: str, quoted: Collection[int] = ()
) -> None:
    """Call `require_no_voter` first. It reads the whole roll, so it stays outside the lock."""
    begin_act(election, officer)
    findings = election.findings.filter(pk__in=quoted)
    words = {str(finding.pk): [finding.text, finding.answer] for finding in findings}
    remarks = Remarks.of(election)
    if (remarks.text, remarks.quoted) != (text, words):
        remarks.text, remarks.quoted, remarks.name = text, words, officer.name
        remarks.save()
        record(election.pk, RemarksSaved(len(words), text), actor=officer)
