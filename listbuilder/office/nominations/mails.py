"""Every mail to a member or candidate brings a working personal link."""

from collections.abc import Callable
from functools import wraps

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from listbuilder.core.mail.letters import Button, Letter, mail_kind, public_url
from listbuilder.core.texts import Text
from listbuilder.office.nominations.models import Nomination, Participant
from listbuilder.office.nominations.selectors import (
    address_of,
    nomination_of,
    open_call,
    other_lists,
    writes_own_statement,
)
from listbuilder.office.nominations.services.answering import wish_is_set_aside
from listbuilder.office.nominations.services.linking import issue_link, participant_for
from listbuilder.office.nominations.services.telling import told_early
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.standing import standing_label
from listbuilder.setup.rolls.models import RollEntry

Writer = Callable[[Participant], Letter | None]


def _about_participant(kind: str, label: Text) -> Callable[[Writer], Writer]:
    def register(write: Writer) -> Writer:
        @mail_kind(kind, label=label)
        @wraps(write)
        def by_id(*, participant_id: str) -> Letter | None:
            participant = Participant.objects.filter(pk=participant_id).first()
            return write(participant) if participant else None

        return write

    return register


@mail_kind("nomination_call", label=gettext_lazy("Call for nominations"))
def call(*, entry_id: int) -> Letter | None:
    entry = RollEntry.objects.select_related("election").filter(pk=entry_id).first()
    if entry is None or not open_call(entry.election):
        return None
    subject, participant = _("Nominations are open: %(title)s"), participant_for(entry=entry)
    return _with_link(participant, subject, *_invitations(participant), for_all_lists=True)


@_about_participant("nomination_link", gettext_lazy("Link for nominations"))
def asked_link(participant: Participant) -> Letter | None:
    return _with_link(
        participant,
        _("Your personal link: %(title)s"),
        _("Here is the link that you asked for. If you did not ask, you need do nothing."),
        *_invitations(participant),
        for_all_lists=True,
    )


@_about_participant("candidate_link", gettext_lazy("Candidate’s link"))
def given_link(participant: Participant) -> Letter | None:
    own = _("Until voting opens, you can change your statement and photo on your page.")
    return _with_link(
        participant,
        _("Your page as a candidate: %(title)s"),
        *([own] if writes_own_statement(participant) else []),
        _(
            "On your page you can withdraw at any time. Once the list is published you see your "
            "place there, and can accept it or ask for a lower one."
        ),
    )


@_about_participant("nomination_seconded", gettext_lazy("Enough seconders"))
def seconded(participant: Participant) -> Letter | None:
    return _with_link(
        participant,
        _("You have your seconders: %(title)s"),
        _("Enough members have seconded you. The officers will now decide on your nomination."),
    )


@_about_participant("nomination_decided", gettext_lazy("Decision on a nomination"))
def decided(participant: Participant) -> Letter | None:
    nomination = nomination_of(participant)
    if nomination and nomination.state == Nomination.State.APPROVED:
        return _with_link(
            participant,
            _("Your nomination is approved: %(title)s"),
            _("You will be on the ballot as “%(name)s”.") % {"name": nomination.name},
        )
    if nomination is None or nomination.state != Nomination.State.REFUSED:
        return None
    body = [_("The officers give this reason:"), nomination.reason]
    subject = _("Your nomination was refused: %(title)s")
    if participant.candidate:
        subject = _("Your change was refused: %(title)s")
        body.append(_("You stay on the ballot as you were before this change."))
    if open_call(participant.election):
        body.append(_("Until nominations close, you can change it and send it in again."))
    return _with_link(participant, subject, *body)


@_about_participant("withdrawal_receipt", gettext_lazy("Receipt for a withdrawal"))
def withdrawal_receipt(participant: Participant) -> Letter | None:
    return _with_link(
        participant,
        _("You have withdrawn: %(title)s"),
        _("Your withdrawal is recorded. If this was not you, tell the returning officer at once."),
    )


@_about_participant("request_set_aside", gettext_lazy("A candidate’s request set aside"))
def request_set_aside(participant: Participant) -> Letter | None:
    if not wish_is_set_aside(participant):
        return None
    return _with_link(
        participant,
        _("Your request was set aside: %(title)s"),
        _("You asked to withdraw, but the list stays without that change.")
        if participant.wishes_to_leave
        else _("You asked for a lower place, but the list stays without that change."),
        _("We had to set your request aside. Speak to the returning officer, or ask again."),
    )


@_about_participant("place_published", gettext_lazy("A candidate’s place"))
def place_published(participant: Participant) -> Letter | None:
    return _with_link(
        participant,
        _("Your result: %(title)s"),
        _(
            "The officers have published the list. Your page shows how you did, and why. If you "
            "have a place, please accept it there or ask for a lower one."
        ),
    )


@_about_participant("place_in_advance", gettext_lazy("A candidate’s place, before publication"))
def place_in_advance(participant: Participant) -> Letter | None:
    version = told_early(participant.election)
    if version is None:
        return None
    name, order = str(participant.candidate), version.result.order
    label = standing_label(participant.election)
    return _with_link(
        participant,
        _("Your result: %(title)s"),
        _("You have place %(place)d on the list.") % {"place": order.index(name) + 1}
        if name in order
        else _("You have no place on the list."),
        *([] if version.certified_at else [_("Draft. This version has not been certified.")]),
        *([f"{label}."] if label else []),
        _("The list is not published yet. Please keep your result to yourself until it is."),
    )


@_about_participant("nomination_ready", gettext_lazy("Nomination to decide"))
def ready(participant: Participant) -> Letter | None:
    nomination = nomination_of(participant)
    if nomination is None or nomination.state != Nomination.State.WAITING:
        return None
    url = public_url("nominations:review", participant.election_id, nomination.pk)
    return Letter(
        _("A nomination to decide: %(title)s") % {"title": participant.election},
        [
            _("The nomination of %(name)s awaits your decision.") % {"name": nomination.name},
            Button(_("Read the nomination"), url),
        ],
    )


@_about_participant("words_taken_down", gettext_lazy("Notice of a take-down"))
def taken_down(participant: Participant) -> Letter | None:
    return _with_link(
        participant,
        _("Your page as a candidate: %(title)s"),
        _("The officers have taken down part of this candidate’s presentation."),
        _("If you have a question, ask the returning officer."),
    )


@_about_participant("statement_notice", gettext_lazy("Notice of a changed statement"))
def statement_notice(participant: Participant) -> Letter | None:
    if participant.candidate is None:
        return None
    url = public_url("candidates:edit", participant.election_id, participant.candidate_id)
    names = {"name": participant.candidate, "title": participant.election}
    return Letter(
        _("%(name)s has saved their statement: %(title)s") % names,
        [
            _("It is in the booklet now. You can change it until voting opens."),
            Button(_("Read the statement"), url),
        ],
    )


@_about_participant("withdrawal_notice", gettext_lazy("Notice of a withdrawal"))
def withdrawal_notice(participant: Participant) -> Letter | None:
    return _notice(participant, _("%(name)s has withdrawn: %(title)s"))


@_about_participant("lower_place_notice", gettext_lazy("Notice of a lower place"))
def lower_place_notice(participant: Participant) -> Letter | None:
    return _notice(participant, _("%(name)s asks for a lower place: %(title)s"))


def _notice(participant: Participant, subject: str) -> Letter:
    election = participant.election
    body: list[str | Button] = [_("They did this themselves, through their personal link.")]
    page = "office:overview"
    if election.state == Election.State.FROZEN:
        page = "results:list"
        body.append(
            _("No draft of the list has this change yet. It waits for a count to finish.")
            if participant.wish_pending
            else _("The change makes a new draft of the list, for you to certify and publish.")
        )
    body.append(Button(_("Open the election"), public_url(page, election.pk)))
    return Letter(subject % {"name": participant.candidate or participant, "title": election}, body)


def _invitations(participant: Participant) -> list[str]:
    """A sentence for each list where they can stand, and then those on seconders."""
    lists = [participant.election, *(other for other, _stands in other_lists(participant))]
    told = [_invitation(election) for election in lists]
    sentences = [*(s for each in told for s in each[:1]), *(s for each in told for s in each[1:])]
    return list(dict.fromkeys(sentences))


def _invitation(election: Election) -> list[str]:
    if not (running := open_call(election)):
        return []
    sentences = [
        _("You can stand in “%(title)s” until %(time)s.")
        % {"title": election, "time": election.local_time(running.closes_at)}
    ]
    if running.seconders:
        needed = ngettext(
            "Each nominee needs %(count)d seconder. The same link lets you second others.",
            "Each nominee needs %(count)d seconders. The same link lets you second others.",
            running.seconders,
        )
        sentences.append(needed % {"count": running.seconders})
    return sentences


def _with_link(
    participant: Participant, subject: str, *paragraphs: str, for_all_lists: bool = False
) -> Letter | None:
    if not (address := address_of(participant)):
        return None
    name, election = participant.name, participant.election
    title = election.selection if for_all_lists and election.is_joint else election
    return Letter(
        subject % {"title": title},
        [
            _("Dear %(name)s,") % {"name": name} if name else _("Dear member,"),
            *paragraphs,
            Button(_("Open your page"), issue_link(participant=participant, sent_to=address)),
            _("Do not forward this mail: whoever has the link can act in your name."),
        ],
        to=address,
    )
