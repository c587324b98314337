"""The mails to those on a roll. Most bring a member their link and code."""

import re
from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.languages.bilingual import Worded
from listbuilder.core.mail.letters import Button, Code, Letter, mail_kind, public_url
from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.booklet_links import booklet_link
from listbuilder.setup.rolls.credentials import issue_credential, personal_link
from listbuilder.setup.rolls.models import Notice, RollEntry
from listbuilder.setup.rolls.services.addressees import like_notices


def invitation_words(election: Election) -> list[str]:
    """The subject and the news, as `for_all_lists` takes them."""
    return [
        _("Your vote: %(title)s"),
        _("You are invited to vote in “%(title)s”. The ballot is secret, and you need no account."),
        *paragraphs(election.worded(election, "invitation_text")),
    ]


def reminder_words(election: Election) -> list[str]:
    return [
        _("Reminder to vote: %(title)s"),
        _("You have not yet voted in “%(title)s”. There is still time."),
        *paragraphs(election.worded(election, "reminder_text")),
    ]


def paragraphs(text: str) -> list[str]:
    """What officers typed. It is never used as a format or as HTML."""
    language = text.language if isinstance(text, Worded) else ""
    parts = (part.strip() for part in re.split(r"\n\s*\n", text))
    return [Worded(part).marked(language) for part in parts if part]


@mail_kind("invitation", label=gettext_lazy("Invitation"))
def invitation(*, entry_id: int) -> Letter | None:
    entry = locked_entry(entry_id)
    return for_all_lists(entry, *invitation_words(entry.election)) if entry else None


@mail_kind("reminder", label=gettext_lazy("Reminder"))
def reminder(*, entry_id: int) -> Letter | None:
    entry = locked_entry(entry_id)
    # A large mailing takes hours, and people vote meanwhile.
    if entry is None or all(each.took_part for each in _open(joint.ballots_of(entry))):
        return None
    subject, news, *rest = reminder_words(entry.election)
    if any(each.took_part for each in joint.ballots_of(entry)):
        news = _("You have not yet cast all your ballots in “%(title)s”. There is still time.")
    return for_all_lists(entry, subject, news, *rest)


@mail_kind("further_ballot", label=gettext_lazy("Notice of a further ballot"))
def further_ballot(*, entry_id: int) -> Letter | None:
    """For a member of a selection who had their link before this list was open to them."""
    entry = RollEntry.objects.select_related("election").filter(pk=entry_id).first()
    ballots = joint.ballots_of(entry) if entry else []
    waiting = [each for each in _open(ballots) if not each.took_part]
    if entry is None or not waiting:
        return None
    body: list[str | Button] = [
        greeting(entry),
        _("A further ballot is open to you. The link and the code that you have lead to it too."),
        _ballot_lines(ballots),
        Button(_("Get a fresh link"), public_url("rolls:fresh_link", waiting[0].election_id)),
        *_fingerprints(ballots),
    ]
    subject = _("A further ballot: %(title)s") % {"title": entry.election.selection}
    return Letter(subject, body, to=entry.email)


@mail_kind("notice", label=gettext_lazy("Notice to the roll"))
def notice(*, entry_id: int, notice_id: int) -> Letter | None:
    written = Notice.objects.select_related("election").filter(pk=notice_id).first()
    if written is None:
        return None
    if written.is_extension and not written.election.accepts_ballots(timezone.now()):
        return None
    roll = RollEntry.objects.of(written.election).exclude(email="").order_by("pk")
    # Before the opening, an import replaces every entry. The address then finds the new one.
    queued_to = Mail.objects.filter(kind="notice", entry_id=entry_id).values("to")
    entry = roll.filter(pk=entry_id).first() or roll.filter(email__in=queued_to).first()
    return notice_letter(written, entry) if entry else None


def notice_letter(written: Notice, entry: RollEntry) -> Letter:
    """The same for those who have voted and those who have not."""
    election = written.election
    subject: str = election.worded(written, "subject")
    body: list[str | Button] = [greeting(entry)]
    senders = {each.election_id for each in like_notices(written)}
    told = (
        [each for each in joint.ballots_of(entry) if each.election_id in senders]
        if len(senders) > 1
        else []
    )
    if written.is_extension:
        subject = _("More time to vote")
        body.append(_("Voting has been extended. Ballots that were cast still count."))
    body += paragraphs(election.worded(written, "text"))
    label = _("Read about the candidates")
    if written.with_booklet and len(told) > 1:
        body += [
            Button(f"{label}: {each.election.shown_list_name}", booklet_link(each)) for each in told
        ]
    elif written.with_booklet:
        body.append(Button(label, booklet_link(entry)))
    if election.state == Election.State.SETUP and election.opens_at and not election.opening_missed:
        body.append(
            _("Voting opens on %(time)s.") % {"time": election.local_time(election.opens_at)}
        )
    if election.accepts_ballots(timezone.now()) and not election.in_hall:
        body += _deadline(election)
        body.append(Button(_("Get a fresh link"), public_url("rolls:fresh_link", election.pk)))
    title = election.selection if len(told) > 1 else election
    return Letter(f"{subject}: {title}", body, to=entry.email)


@mail_kind("fresh_link", label=gettext_lazy("Fresh link"))
def fresh_link(*, entry_id: int) -> Letter | None:
    return for_all_lists(
        locked_entry(entry_id),
        _("Your fresh link: %(title)s"),
        _(
            "Here is the link that you asked for, to vote in “%(title)s”. "
            "If you did not ask for it, you need do nothing. Your earlier links still work."
        ),
    )


@mail_kind("replacement", label=gettext_lazy("Replacement link"))
def replacement(*, entry_id: int) -> Letter | None:
    return for_all_lists(
        locked_entry(entry_id),
        _("Your new link: %(title)s"),
        _(
            "An officer has given you a new link to vote in “%(title)s”. Any earlier links and "
            "codes no longer work. If somebody else may have used one of them, vote now: "
            "your ballot replaces theirs."
        ),
    )


@mail_kind("address_changed", label=gettext_lazy("Notice to an old address"))
def address_changed(*, entry_id: int) -> Letter | None:
    entry = RollEntry.objects.select_related("election").filter(pk=entry_id).first()
    if entry is None:
        return None
    # The old address may have been a stranger's, so this does not tell them the new one.
    values = {"title": entry.election.shown_title, "name": str(entry)}
    return Letter(
        _("Your address on the roll was changed: %(title)s") % values,
        [
            _(
                "An officer has changed the e-mail address of %(name)s on the roll of “%(title)s”. "
                "Links and codes that were sent to this address no longer work."
            )
            % values,
            _(
                "If you are that member and did not ask for this, tell the returning officer at "
                "once. If you are somebody else, you need do nothing."
            ),
        ],
    )


@mail_kind("test", label=gettext_lazy("Test mail"))
def test(*, election_id: str) -> Letter | None:
    election = Election.objects.filter(pk=election_id).first()
    if election is None:
        return None
    return Letter(
        _("Test mail: %(title)s") % {"title": election.shown_title},
        [
            _("Mail from listbuilder reaches you. Invitations will look like this one."),
            *paragraphs(election.worded(election, "invitation_text")),
            _(
                "Check that it did not land among your spam, that the sender is one your members "
                "will trust, and that the button opens on a phone outside your office’s network."
            ),
            Button(_("Try the link"), public_url("home")),
        ],
    )


def locked_entry(entry_id: int) -> RollEntry | None:
    """Locked, so that the address cannot be corrected between reading it and making the code."""
    entries = RollEntry.objects.select_for_update(of=["self"]).select_related("election")
    return entries.filter(pk=entry_id).first()


def for_all_lists(entry: RollEntry | None, subject: str, *news: str) -> Letter | None:
    """A mail with a new link, about all of a member's ballots. It goes while any is open.

    `subject` and the first of `news` may hold %(title)s.
    """
    ballots = joint.ballots_of(entry) if entry else []
    if entry is None or not entry.email or not _open(ballots):
        return None
    return link_letter(ballots[0], issue_credential(entry=entry), subject, *news, ballots=ballots)


def _open(ballots: Sequence[RollEntry]) -> list[RollEntry]:
    return [each for each in ballots if each.election.accepts_ballots(timezone.now())]


def _ballot_lines(ballots: Sequence[RollEntry]) -> str:
    lines = [
        f"• {each.election.shown_list_name} – {_state_of(each)}".rstrip(" –") for each in ballots
    ]
    return "\n".join([_("Your ballots"), *lines])


def _state_of(entry: RollEntry) -> str:
    election = entry.election
    if entry.took_part:
        return _("Ballot cast")
    if election.state == Election.State.SETUP:
        if election.opens_at is None or election.opening_missed:
            return _("Voting has not opened yet")
        return _("Voting opens on %(time)s.") % {"time": election.local_time(election.opens_at)}
    if election.state == Election.State.PAUSED:
        return _("Voting is paused")
    return "".join(_deadline(election)) if _open([entry]) else _("Voting has closed")


def greeting(entry: RollEntry) -> str:
    return _("Dear %(name)s,") % {"name": entry.name} if entry.name else _("Dear member,")


def _deadline(election: Election) -> list[str]:
    if election.closes_at is None:
        return []
    return [_("Voting closes on %(time)s.") % {"time": election.local_time(election.closes_at)}]


def fingerprint_of(election: Election) -> list[str]:
    """Of a verifiable vote that has opened, for the voter to compare with their review page."""
    if not election.is_verifiable or election.opened_at is None:
        return []
    return [_("The election’s fingerprint:") + f" {election.freeze.fingerprint}"]


def _fingerprints(ballots: Sequence[RollEntry]) -> list[str]:
    lists = [each.election for each in ballots]
    return [f"{each.shown_list_name} – {line}" for each in lists for line in fingerprint_of(each)]


def link_letter(
    entry: RollEntry, code: str, subject: str, *news: str, ballots: Sequence[RollEntry] = ()
) -> Letter:
    election, several = entry.election, len(ballots) > 1
    title = {"title": str(election.selection if several else election)}
    body: list[str | Button | Code] = [
        greeting(entry),
        news[0] % title,
        *news[1:],
        *([_ballot_lines(ballots)] if several else _deadline(election)),
        Button(_("Open your ballot"), personal_link(code)),
        _("Or go to %(address)s and type this code:") % {"address": public_url("voting:code")},
        Code(code),
        _(
            "The link and the code are for member number %(number)s alone. Do not forward this "
            "mail: whoever has it can vote in your name."
        )
        % {"number": entry.number},
        _("You can vote again until voting closes. Only your last ballot counts."),
        *(_fingerprints(ballots) if several else fingerprint_of(election)),
    ]
    return Letter(subject % title, body, to=entry.email)
