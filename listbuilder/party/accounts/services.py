from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.selectors import can_send_mail
from listbuilder.core.mail.services import send_mail
from listbuilder.party.members.models import Party, User

PASSWORD_MAIL = "password_link"
BETWEEN_MAILS = timedelta(minutes=5)


@dataclass(frozen=True)
class AdministratorAppointed(Event):
    kind = "administrator_appointed"
    sentence = _("Made %(email)s an administrator.")

    user_id: UUID
    email: str = private()


@dataclass(frozen=True)
class AdministratorRemoved(Event):
    kind = "administrator_removed"
    sentence = _("Removed %(email)s from the administrators.")

    user_id: UUID
    email: str = private()


@dataclass(frozen=True)
class PasswordLinkPrinted(Event):
    kind = "password_link_printed"
    sentence = _("A link to change the password of %(email)s was printed on the server.")

    user_id: UUID
    email: str = private()


def first_administrator_link() -> str | None:
    """The same link every time, until there is an administrator."""
    if User.objects.filter(is_administrator=True).exists():
        return None
    return public_url("accounts:set_up", _set_up_token())


def is_set_up_token(token: str) -> bool:
    return constant_time_compare(token, _set_up_token())


@transaction.atomic
def create_first_administrator(*, party_name: str, name: str, email: str, password: str) -> User:
    party = _lock_party()
    if not first_administrator_link():
        raise Refusal(gettext("This link has been used already."))
    party.name = party_name
    party.save(update_fields=["name"])
    user = User.objects.create_user(
        email=email, name=name, password=password, is_administrator=True
    )
    event = AdministratorAppointed(user_id=user.pk, email=user.email)
    record(election_id=PARTY_LOG, event=event, actor=user)
    return user


@transaction.atomic
def appoint_administrator(*, email: str, name: str, by: User) -> str | None:
    """Returns a link to pass on, if the account is new and the installation sends no mail.

    An administrator never gets the link to an older account, which may be a trustee's.
    """
    _lock_as_administrator(by)
    user = User.objects.filter(email=User.objects.normalize_email(email)).first()
    is_new = user is None
    user = user or User.objects.create_user(email=email, name=name)
    if user.is_administrator:
        raise Refusal(gettext("%(email)s is an administrator already.") % {"email": user.email})
    user.is_administrator = True
    user.save(update_fields=["is_administrator"])
    event = AdministratorAppointed(user_id=user.pk, email=user.email)
    record(election_id=PARTY_LOG, event=event, actor=by)
    if not can_send_mail():
        return password_link(user) if is_new else None
    if not user.has_usable_password():
        request_password_link(email=user.email)
    return None


@transaction.atomic
def remove_administrator(*, user: User, by: User) -> None:
    """They keep their account and their roles. As nobody removes themselves, one always stays."""
    _lock_as_administrator(by)
    if user == by:
        raise Refusal(gettext("You cannot remove yourself. Ask another administrator."))
    if User.objects.filter(pk=user.pk, is_administrator=True).update(is_administrator=False):
        event = AdministratorRemoved(user_id=user.pk, email=user.email)
        record(election_id=PARTY_LOG, event=event, actor=by)


def password_link(user: User) -> str:
    """Lets this person choose a password. It ends with use, with a sign-in, or after three days."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    return public_url("accounts:choose_password", key, default_token_generator.make_token(user))


def request_password_link(*, email: str) -> None:
    """Mail a link if there is such an account. The caller is not told whether there is."""
    user = _active_user(email)
    recent = Mail.objects.filter(kind=PASSWORD_MAIL, created_at__gt=timezone.now() - BETWEEN_MAILS)
    if user and not recent.filter(to=user.email).exists():
        send_mail(kind=PASSWORD_MAIL, to=user.email, arguments={"user_id": user.pk})


def issue_password_link(*, email: str) -> str:
    """For whoever runs the server, when no mail can be sent."""
    user = _active_user(email)
    if user is None:
        raise Refusal(gettext("No account has the address %(email)r.") % {"email": email})
    event = PasswordLinkPrinted(user_id=user.pk, email=user.email)
    record(election_id=PARTY_LOG, event=event, actor=None)
    return password_link(user)


def _active_user(email: str) -> User | None:
    return User.objects.filter(email=User.objects.normalize_email(email), is_active=True).first()


def _set_up_token() -> str:
    return salted_hmac("listbuilder.set-up", "first", algorithm="sha256").hexdigest()[:32]


def _lock_party() -> Party:
    """Changes to the administrators take turns on the party's row."""
    return Party.objects.select_for_update().get_or_create(pk=1)[0]


def _lock_as_administrator(user: User) -> None:
    _lock_party()
    if not User.objects.filter(pk=user.pk, is_administrator=True).exists():
        raise PermissionDenied
