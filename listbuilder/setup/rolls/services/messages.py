"""What officers tell the roll in their own words, and the reminders that they plan."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import events
from listbuilder.setup.rolls.mail_names import NOTICE, REMINDER
from listbuilder.setup.rolls.models import Notice, PlannedReminder
from listbuilder.setup.rolls.services import mailing
from listbuilder.setup.rolls.services.addressees import recipients

TEXTS = ("contact", "invitation_text", "reminder_text")
SECOND_TEXTS = ("invitation_text_second", "reminder_text_second")
MOST_PLANNED = 10

Planned = PlannedReminder.State


@transaction.atomic
def change_texts(
    *,
    election: Election,
    officer: User,
    contact: str,
    invitation_text: str,
    reminder_text: str,
    invitation_text_second: str | None = None,
    reminder_text_second: str | None = None,
) -> None:
    """Mail that is still waiting gets the new words too. None keeps a second text as it is."""
    begin_act(election, officer)
    _require_unpurged(election)
    texts = (contact, invitation_text, reminder_text)
    if texts != (election.contact, election.invitation_text, election.reminder_text):
        election.contact, election.invitation_text, election.reminder_text = texts
        election.save(update_fields=TEXTS)
        record(election.pk, events.TextsChanged(*texts), actor=officer)
    held = (election.invitation_text_second, election.reminder_text_second)
    given = (invitation_text_second, reminder_text_second)
    seconds = tuple(old if new is None else new for old, new in zip(held, given, strict=True))
    if seconds != held:
        election.invitation_text_second, election.reminder_text_second = seconds
        election.save(update_fields=SECOND_TEXTS)
        record(election.pk, events.SecondTextsChanged(*seconds), actor=officer)


def _require_unpurged(election: Election) -> None:
    if election.purged_at:
        raise Refusal(_("This election’s personal data has been purged."))


@transaction.atomic
def send_notice(
    *,
    election: Election,
    officer: User,
    subject: str,
    text: str,
    with_booklet: bool = False,
    subject_second: str = "",
    text_second: str = "",
) -> None:
    begin_act(election, officer)
    _require_unpurged(election)
    if not recipients(election).exists():
        raise Refusal(_("Nobody with an e-mail address is on the roll yet."))
    event = events.NoticeSent(_both(subject, subject_second), _both(text, text_second))
    record(election.pk, event, actor=officer)
    notice = election.notices.create(
        subject=subject,
        subject_second=subject_second,
        text=text,
        text_second=text_second,
        with_booklet=with_booklet,
    )
    _mail(notice, officer)


def tell_of_extension(
    *, election: Election, officer: User, text: str, text_second: str = ""
) -> None:
    """Part of the transaction that extends the vote."""
    if words := _both(text, text_second):
        record(election.pk, events.NoticeSent(_("More time to vote"), words), actor=officer)
    _mail(election.notices.create(is_extension=True, text=text, text_second=text_second), officer)


def _both(first: str, second: str) -> str:
    return " / ".join(filter(None, (first, second)))


def _mail(notice: Notice, officer: User) -> None:
    mailing.mail_the_roll(
        election=notice.election,
        kind=NOTICE,
        actor=officer,
        arguments={"notice_id": notice.pk},
    )


@transaction.atomic
def plan_reminder(*, election: Election, officer: User, at: datetime) -> None:
    """Planning the same time twice plans one reminder."""
    begin_act(election, officer, *Election.BEFORE_CLOSE)
    mailing.require_links_by_mail(election)
    if at <= timezone.now():
        raise Refusal(_("This time has passed. Enter one in the future."))
    if problem := outside_the_vote(election, at):
        raise Refusal(problem)
    if election.planned_reminders.filter(at=at).exists():
        return
    if election.planned_reminders.filter(state=Planned.WAITING).count() >= MOST_PLANNED:
        raise Refusal(_("At most %(n)d reminders can be planned.") % {"n": MOST_PLANNED})
    election.planned_reminders.create(at=at)
    record(election.pk, events.ReminderPlanned(at, election.local_time(at)), actor=officer)


def outside_the_vote(election: Election, at: datetime) -> str:
    """Why a reminder at this time would not be sent, as the dates stand, or ""."""
    opens_at, closes_at = election.opened_at or election.opens_at, election.closes_at
    if opens_at and at <= opens_at:
        return _("A reminder must come after voting opens on %(time)s.") % {
            "time": election.local_time(opens_at)
        }
    if closes_at and at >= closes_at:
        return _("A reminder must come before voting closes on %(time)s.") % {
            "time": election.local_time(closes_at)
        }
    return ""


@transaction.atomic
def cancel_reminder(*, election: Election, officer: User, reminder_id: int) -> None:
    begin_act(election, officer)
    reminder = election.planned_reminders.filter(pk=reminder_id).first()
    if reminder is None:
        return
    if reminder.state != Planned.WAITING:
        raise Refusal(_("That reminder’s time has come, so it can no longer be cancelled."))
    reminder.delete()
    event = events.ReminderCancelled(reminder.at, election.local_time(reminder.at))
    record(election.pk, event, actor=officer)


def due_reminders(by: datetime) -> QuerySet[PlannedReminder]:
    return PlannedReminder.objects.filter(state=Planned.WAITING, at__lte=by)


@transaction.atomic
def remind_if_due(election: Election) -> None:
    """The clock's part. A reminder is marked in the transaction that starts its mailing."""
    begin_act(election, None)
    now = timezone.now()
    if election.state == Election.State.PAUSED:
        return  # It goes when voting resumes.
    due = due_reminders(now).filter(election=election)
    if election.in_hall or not election.accepts_ballots(now):
        due.update(state=Planned.NOT_OPEN)
        return
    due.filter(at__lte=election.opened_at).update(state=Planned.NOT_OPEN)
    latest = due.last()
    if latest is None or mailing.is_mailing(election):
        return
    # After the server was down, members get one reminder and not all that they missed.
    by_hand = election.mailings.filter(kind=REMINDER, created_at__gte=latest.at)
    if not by_hand.exists():
        due.filter(pk=latest.pk).update(state=Planned.SENT)
        mailing.mail_the_roll(election=election, kind=REMINDER, actor=None, non_voters_only=True)
    due.update(state=Planned.OVERTAKEN)


def doubt_reminders(*, backup_at: datetime) -> None:
    """After a restore. Those whose time has come may have gone out since the backup."""
    due_reminders(max(timezone.now(), backup_at)).update(state=Planned.IN_DOUBT)
