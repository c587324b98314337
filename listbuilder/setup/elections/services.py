"""Creating an election, changing its rules and dates, and giving people roles in it."""

from collections.abc import Mapping
from copy import copy
from datetime import datetime

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import without_controls
from listbuilder.core.languages.bilingual import name_of
from listbuilder.core.mail.services import can_send_mail, send_mail
from listbuilder.party.accounts.services import create_account
from listbuilder.party.members.models import User
from listbuilder.setup.elections import events
from listbuilder.setup.elections.access import (
    AUDITOR,
    CLERK,
    OFFICER,
    TRUSTEE,
    may_create_election,
    require_national,
    require_role,
)
from listbuilder.setup.elections.models import (
    INVITATION_LIFETIME,
    Election,
    Invitation,
    Role,
    Selection,
    date_sentences,
)
from listbuilder.setup.elections.rules import COMMON_RULES, RULES, changed_sentences


def begin_act(
    election: Election, officer: User | None, *states: Election.State, or_clerk: bool = False
) -> None:
    """Start every change to an election with this, inside its transaction.

    It waits for casts and other acts, reads the election anew, and only then checks the officer
    and the state. The clock acts without an officer. Without `states`, any state will do.
    `or_clerk` is for the few acts that a clerk may do as well.
    """
    election.lock()
    if officer is not None:
        kinds = (OFFICER, CLERK) if or_clerk else (OFFICER,)
        require_role(officer, election, *kinds)
    if states:
        election.require(*states)


def begin_selection_act(selection: Selection, officer: User | None) -> list[Election]:
    """Start every change to several lists with this. It locks them all, and returns them."""
    lists = selection.lock()
    if officer is not None:
        require_national(officer, selection, OFFICER)
    return lists


@transaction.atomic
def create_election(
    *,
    title: str,
    source: Election.Source,
    creator: User,
    description: str = "",
    time_zone: str = "",
    language: str = "",
    within: Selection | None = None,
) -> Election:
    """Whoever creates an election is its first officer. The caller joins it to `within`."""
    if not may_create_election(creator, within):
        raise PermissionDenied
    election = Election.objects.create(
        title=title,
        source=source,
        guard=source != Election.Source.UPLOAD,  # a file's rules are chosen with its count
        description=description,
        time_zone=time_zone or settings.TIME_ZONE,
        language=language or settings.LANGUAGE_CODE,
    )
    Role.objects.create(election=election, user=creator, kind=Role.Kind.OFFICER)
    record(
        election.pk,
        events.ElectionCreated(source=source, officer_id=creator.pk, title=title),
        actor=creator,
    )
    return election


@transaction.atomic
def change_rules(
    *,
    election: Election,
    officer: User,
    title: str,
    description: str,
    rules: Mapping[str, object],
    language: str = "",
) -> None:
    """`rules` has a value for each of RULES."""
    begin_act(election, officer, Election.State.SETUP)
    if rules["in_hall"] and rules["paper_rule"] != Election.PaperRule.NONE:
        raise Refusal(gettext("Only those present vote in a hall, so nobody can vote by post."))
    _keep_common_rules(election, rules)
    if (title, description) != (election.title, election.description):
        described = events.ElectionDescribed(title=title, description=description)
        record(election.pk, described, actor=officer)
    before = copy(election)
    election.title, election.description, election.rules_checked = title, description, True
    for name in RULES:
        setattr(election, name, rules[name])
    election.language = language or election.language
    election.save(update_fields=["title", "description", "language", "rules_checked", *RULES])
    if changes := changed_sentences(before, election):
        record(election.pk, events.RulesChanged(" ".join(changes)), actor=officer)


def _keep_common_rules(election: Election, rules: Mapping[str, object]) -> None:
    if election.selection is None or not election.is_joint:
        return
    shared = election.selection.shared.get("rules", {})
    for name in COMMON_RULES:
        if rules[name] not in (getattr(election, name), shared.get(name)):
            raise Refusal(
                gettext("“%(rule)s” is the same for all lists, so it is set for the selection.")
                % {"rule": RULES[name].label}
            )


@transaction.atomic
def change_second_language(
    *,
    election: Election,
    officer: User,
    language: str | None,
    title: str | None = None,
    description: str | None = None,
) -> None:
    """None keeps what is stored. With "" as the language, second texts are kept but not shown."""
    begin_act(election, officer, Election.State.SETUP)
    given = {"second_language": language, "title_second": title, "description_second": description}
    changes = {name: v for name, v in given.items() if v not in (None, getattr(election, name))}
    if changes.get("second_language", election.second_language) == election.language:
        raise Refusal(gettext("The second language must differ from the first."))
    if not changes:
        return
    for name, value in changes.items():
        setattr(election, name, value)
    election.save(update_fields=changes)
    event = events.SecondLanguageChanged(
        election.second_language,
        name_of(election.second_language) or gettext("None"),
        election.title_second,
        election.description_second,
    )
    record(election.pk, event, actor=officer)


@transaction.atomic
def change_dates(
    *,
    election: Election,
    officer: User,
    time_zone: str,
    opens_at: datetime | None,
    closes_at: datetime | None,
) -> None:
    begin_act(election, officer, Election.State.SETUP)
    times = [moment for moment in (timezone.now(), opens_at, closes_at) if moment]
    if times != sorted(set(times)):
        raise Refusal(gettext("Voting must open in the future, and close after it has opened."))
    election.time_zone, election.opens_at, election.closes_at = time_zone, opens_at, closes_at
    election.opening_missed = False
    election.save(update_fields=["time_zone", "opens_at", "closes_at", "opening_missed"])
    plan = " ".join(date_sentences(election))
    record(election.pk, events.DatesChanged(opens_at, closes_at, plan), actor=officer)


def roles_on_offer(election: Election) -> list[Role.Kind]:
    """Trustees and clerks are offered only where, and while, there is work for them."""
    of_use = {
        TRUSTEE: election.state == Election.State.SETUP
        and election.key_holder != Election.KeyHolder.SERVER,
        CLERK: (election.in_hall and election.state in Election.BEFORE_CLOSE)
        or (election.uses_paper and election.state not in Election.OVER),
    }
    return [kind for kind in Role.Kind if of_use.get(kind, True)]


def begin_role_act(
    election: Election, officer: User | None, kind: str, *, national: bool
) -> list[Election]:
    """`begin_act` on the elections that a role is for: this one, or the selection's lists."""
    if not national:
        begin_act(election, officer)
        return [election]
    assert election.selection is not None
    lists = begin_selection_act(election.selection, officer)
    return [each for each in lists if kind != TRUSTEE or each.is_joint]


@transaction.atomic
def invite(
    *, election: Election, officer: User, email: str, kind: Role.Kind, national: bool = False
) -> Invitation | None:
    """A second invitation replaces the first. Officers who name themselves need none.

    A `national` role is for every list of the selection. So is any trustee of its one key.
    """
    national = national or (kind == TRUSTEE and election.is_joint)
    lists = begin_role_act(election, officer, kind, national=national)
    email = User.objects.normalize_email(email)
    lists = _check_role(lists, email, kind, national)
    earlier = Invitation.objects.filter(email=email, kind=kind)
    if not national and earlier.filter(election=election, national=True).exists():
        raise Refusal(gettext("%(email)s is invited for all lists already.") % {"email": email})
    if email == officer.email:
        _give_role(lists, officer, kind, national)
        return None
    earlier.filter(election__in=[election, *lists]).delete()
    invitation = Invitation.objects.create(
        election=election,
        email=email,
        kind=kind,
        national=national,
        invited_by=officer,
        by_hand=not can_send_mail(),
        expires_at=timezone.now() + INVITATION_LIFETIME,
    )
    if not invitation.by_hand:
        arguments = {"invitation_id": invitation.pk}
        send_mail(kind="role_invitation", to=email, arguments=arguments, election_id=election.pk)
    offered = events.RoleOfferedByHand if invitation.by_hand else events.RoleOffered
    for each in lists:
        record(each.pk, offered(kind, str(kind.label), email), actor=officer)
    return invitation


def _begin_on(invitation: Invitation, officer: User | None) -> list[Election]:
    election, kind = invitation.election, invitation.kind
    return begin_role_act(election, officer, kind, national=invitation.national)


@transaction.atomic
def cancel_invitation(*, invitation: Invitation, officer: User) -> None:
    lists = _begin_on(invitation, officer)
    if Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        event = events.OfferCancelled(
            invitation.kind, invitation.get_kind_display(), invitation.email
        )
        for each in lists:
            record(each.pk, event, actor=officer)


@transaction.atomic
def accept(*, invitation: Invitation, user: User) -> None:
    lists, kind = _begin_on(invitation, None), Role.Kind(invitation.kind)
    if user.email != invitation.email:
        raise Refusal(gettext("This invitation is for another e-mail address."))
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise Refusal(gettext("This invitation has been used or cancelled."))
    lists = _check_role(lists, user.email, kind, invitation.national)
    _give_role(lists, user, kind, invitation.national)


@transaction.atomic
def accept_with_new_account(*, invitation: Invitation, name: str, password: str) -> User:
    """A link never opens an account that exists: that takes the account's own password."""
    _begin_on(invitation, None)
    if User.objects.filter(email=invitation.email).exists():
        raise Refusal(gettext("This address has an account by now. Sign in, then accept."))
    user = create_account(
        email=invitation.email, name=name, password=password, proved=not invitation.by_hand
    )
    accept(invitation=invitation, user=user)
    return user


def account_for_verified_address(*, email: str, name: str) -> tuple[User, Invitation | None]:
    """For somebody whom the party's provider vouches for. Only an invitation earns a new one."""
    invitation = Invitation.objects.filter(email=email, expires_at__gt=timezone.now()).first()
    if invitation:
        User.objects.get_or_create(
            email=email, defaults={"name": without_controls(name), "password": make_password(None)}
        )
    user = User.objects.filter(email=email, is_active=True).first()
    if user is None:
        raise Refusal(
            gettext("%(email)s has no account or invitation here. Members need none to vote.")
            % {"email": email}
        )
    return user, invitation


def _check_role(
    lists: list[Election], email: str, kind: Role.Kind, national: bool
) -> list[Election]:
    """Refuses, or gives those of the elections that have work for this role."""
    with_work = [each for each in lists if kind in roles_on_offer(each)]
    if kind == CLERK and not with_work:
        raise Refusal(gettext("Clerks can join only while there is a desk or a postal vote."))
    if kind == TRUSTEE and (not lists or with_work != lists):
        raise Refusal(
            gettext("Trustees can join only before voting opens, and if the rules ask for them.")
        )
    held = Role.objects.filter(election__in=with_work, user__email=email)
    if (held.filter(national=True) if national else held).filter(kind=kind).exists():
        raise Refusal(gettext("%(email)s has this role already.") % {"email": email})
    offered = Invitation.objects.filter(election__in=with_work, email=email)
    kinds = {kind, *held.values_list("kind", flat=True), *offered.values_list("kind", flat=True)}
    if AUDITOR in kinds and kinds & {OFFICER, CLERK}:
        raise Refusal(
            gettext(
                "Auditors check the work of officers and clerks, so %(email)s cannot be both in "
                "one election."
            )
            % {"email": email}
        )
    return with_work


def _give_role(lists: list[Election], user: User, kind: Role.Kind, national: bool) -> None:
    for election in lists:
        _role, is_new = Role.objects.update_or_create(
            election=election, user=user, kind=kind, defaults={"national": national}
        )
        election.role_invitations.filter(email=user.email, kind=kind).delete()
        event = events.RoleTaken if is_new else events.RoleMadeNational
        record(election.pk, event(kind, user.pk, str(kind.label), user.email), actor=user)


def join_selection(
    *, election: Election, selection: Selection, name: str, officer: User, is_rerun: bool = False
) -> None:
    """Make it the selection's last list, with all national roles. Hold the locks of both."""
    last = selection.all_lists().last()
    national = Role.objects.filter(election__selection=selection, national=True)
    if is_rerun:  # It has a key of its own, and so its own trustees.
        national = national.exclude(kind=TRUSTEE)
    holders = dict.fromkeys(
        (r.user, r.kind) for r in national.select_related("user").order_by("pk")
    )
    election.selection, election.list_name, election.is_rerun = selection, name, is_rerun
    election.position = last.position + 1 if last else 1
    election.save(update_fields=["selection", "list_name", "is_rerun", "position"])
    record(election.pk, events.JoinedSelection(selection.pk, name, selection.title), actor=officer)
    for user, kind in holders:
        if election.roles.filter(user=user, kind=kind).update(national=True):
            continue
        if kind in (OFFICER, AUDITOR):
            _check_role([election], user.email, Role.Kind(kind), national=True)
        role = Role.objects.create(election=election, user=user, kind=kind, national=True)
        taken = events.RoleTaken(kind, user.pk, role.get_kind_display(), user.email)
        record(election.pk, taken, actor=user)
