"""Offering a role, and taking it."""

from dataclasses import dataclass
from uuid import UUID

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.selectors import can_send_mail
from listbuilder.core.mail.services import send_mail
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, TRUSTEE
from listbuilder.setup.elections.models import Election, Invitation, Role
from listbuilder.setup.elections.models.invitation import LIFETIME
from listbuilder.setup.elections.services.acting import begin_act


@dataclass(frozen=True)
class RoleOffered(Event):
    kind = "role_offered"
    sentence = _("Invited %(email)s by mail. Role: %(label)s.")

    role: str
    label: str = private()
    email: str = private()


@dataclass(frozen=True)
class RoleOfferedByHand(RoleOffered):
    kind = "role_offered_by_hand"
    sentence = _(
        "Invited %(email)s. Role: %(label)s. No mail server is set up, so the officers were "
        "shown the link to pass it on."
    )


@dataclass(frozen=True)
class OfferCancelled(RoleOffered):
    kind = "role_offer_cancelled"
    sentence = _("Cancelled the invitation of %(email)s. Role: %(label)s.")


@dataclass(frozen=True)
class RoleTaken(Event):
    kind = "role_taken"
    sentence = _("Joined the election as %(email)s. Role: %(label)s.")

    role: str
    user_id: UUID
    label: str = private()
    email: str = private()


def roles_on_offer(election: Election) -> list[Role.Kind]:
    """Trustees and clerks are offered only where, and while, there is work for them."""
    of_use = {
        TRUSTEE: election.state == Election.State.SETUP
        and election.key_holder == Election.KeyHolder.TRUSTEES,
        CLERK: (election.in_hall and election.state in Election.BEFORE_CLOSE)
        or (election.uses_paper and election.state != Election.State.FROZEN),
    }
    return [kind for kind in Role.Kind if of_use.get(kind, True)]


@transaction.atomic
def invite(*, election: Election, officer: User, email: str, kind: Role.Kind) -> Invitation | None:
    """A second invitation replaces the first. Officers who name themselves need none."""
    begin_act(election, officer)
    email = User.objects.normalize_email(email)
    _check(election, email, kind)
    if email == officer.email:
        _give_role(election, officer, kind)
        return None
    election.role_invitations.filter(email=email, kind=kind).delete()
    invitation = Invitation.objects.create(
        election=election,
        email=email,
        kind=kind,
        invited_by=officer,
        by_hand=not can_send_mail(),
        expires_at=timezone.now() + LIFETIME,
    )
    if not invitation.by_hand:
        arguments = {"invitation_id": invitation.pk}
        send_mail(kind="role_invitation", to=email, arguments=arguments, election_id=election.pk)
    offered = RoleOfferedByHand if invitation.by_hand else RoleOffered
    record(election_id=election.pk, event=offered(kind, str(kind.label), email), actor=officer)
    return invitation


@transaction.atomic
def cancel_invitation(*, invitation: Invitation, officer: User) -> None:
    begin_act(invitation.election, officer)
    if Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        event = OfferCancelled(invitation.kind, invitation.get_kind_display(), invitation.email)
        record(election_id=invitation.election_id, event=event, actor=officer)


@transaction.atomic
def accept(*, invitation: Invitation, user: User) -> None:
    election = invitation.election
    begin_act(election, None)
    if user.email != invitation.email:
        raise Refusal(gettext("This invitation is for another e-mail address."))
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        raise Refusal(gettext("This invitation has been used or cancelled."))
    _check(election, user.email, Role.Kind(invitation.kind))
    _give_role(election, user, Role.Kind(invitation.kind))


@transaction.atomic
def accept_with_new_account(*, invitation: Invitation, name: str, password: str) -> User:
    """A link never opens an account that exists: that takes the account's own password."""
    begin_act(invitation.election, None)
    if User.objects.filter(email=invitation.email).exists():
        raise Refusal(gettext("This address has an account by now. Sign in, then accept."))
    user = User.objects.create_user(email=invitation.email, name=name, password=password)
    accept(invitation=invitation, user=user)
    return user


def account_for_verified_address(*, email: str, name: str) -> tuple[User, Invitation | None]:
    """For somebody whom the party's provider vouches for. Only an invitation earns a new one."""
    invitation = Invitation.objects.filter(email=email, expires_at__gt=timezone.now()).first()
    if invitation:
        User.objects.get_or_create(
            email=email, defaults={"name": name, "password": make_password(None)}
        )
    user = User.objects.filter(email=email, is_active=True).first()
    if user is None:
        raise Refusal(
            gettext("%(email)s has no account or invitation here. Members need none to vote.")
            % {"email": email}
        )
    return user, invitation


def _check(election: Election, email: str, kind: Role.Kind) -> None:
    if kind == CLERK and kind not in roles_on_offer(election):
        raise Refusal(gettext("Clerks can join only while there is a desk or a postal vote."))
    if kind not in roles_on_offer(election):
        raise Refusal(
            gettext("Trustees can join only before voting opens, and if the rules ask for them.")
        )
    held = set(election.roles.filter(user__email=email).values_list("kind", flat=True))
    if kind in held:
        raise Refusal(gettext("%(email)s has this role already.") % {"email": email})
    offered = election.role_invitations.filter(email=email).values_list("kind", flat=True)
    kinds = {kind, *held, *offered}
    if AUDITOR in kinds and kinds & {OFFICER, CLERK}:
        raise Refusal(
            gettext(
                "Auditors check the work of officers and clerks, so %(email)s cannot be both in "
                "one election."
            )
            % {"email": email}
        )


def _give_role(election: Election, user: User, kind: Role.Kind) -> None:
    Role.objects.create(election=election, user=user, kind=kind)
    election.role_invitations.filter(email=user.email, kind=kind).delete()
    event = RoleTaken(kind, user.pk, str(kind.label), user.email)
    record(election_id=election.pk, event=event, actor=user)
