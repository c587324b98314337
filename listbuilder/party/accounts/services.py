from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import can_send_mail, send_mail
from listbuilder.party.accounts import events, second_factor
from listbuilder.party.accounts.models import UnprovedAddress
from listbuilder.party.members.models import Party, User

PASSWORD_MAIL = "password_link"
BETWEEN_MAILS = timedelta(minutes=5)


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
    _log(events.AdministratorAppointed, user, actor=user)
    return user


def create_account(*, email: str, name: str, password: str | None, proved: bool) -> User:
    """The address is not proved if the link that leads to the account is passed on by hand."""
    user = User.objects.create_user(email=email, name=name, password=password)
    if not proved:
        UnprovedAddress.objects.create(user=user)
    return user


@transaction.atomic
def prove_address(*, user: User) -> bool:
    """The address's owner has come. Whoever held the account until now loses every way in.

    Returns False, and changes nothing, if the address was proved before.
    """
    _lock_party()
    unproved = UnprovedAddress.objects.filter(user=user).first()
    if unproved is None:
        return False
    user.set_unusable_password()  # This also ends its sessions and its links.
    user.save(update_fields=["password"])
    _log(events.AddressProved, user, actor=user)
    second_factor.remove(user, actor=None)
    if unproved.becomes_administrator:
        _make_administrator(user, by=None)
    unproved.delete()
    return True


def administrators() -> QuerySet[User]:
    """With those who wait for their address to be proved."""
    return User.objects.filter(Q(is_administrator=True) | Q(unproved__becomes_administrator=True))


@transaction.atomic
def appoint_administrator(*, email: str, name: str, by: User) -> str | None:
    """Returns a link to pass on, if the account is new and the installation sends no mail.

    An administrator never gets the link to an older account, which may be a trustee's.
    """
    _lock_as_administrator(by)
    user = User.objects.filter(email=User.objects.normalize_email(email)).first()
    if user is None:
        user = create_account(email=email, name=name, password=None, proved=can_send_mail())
        _make_administrator(user, by=by)
        if not can_send_mail():
            return password_link(user)
    elif user.is_administrator:
        raise Refusal(gettext("%(email)s is an administrator already.") % {"email": user.email})
    elif UnprovedAddress.objects.filter(user=user).update(becomes_administrator=True):
        _log(events.AdministratorProposed, user, actor=by)
    else:
        _make_administrator(user, by=by)
    if can_send_mail() and not (user.is_administrator and user.has_usable_password()):
        request_password_link(email=user.email)
    return None


@transaction.atomic
def remove_administrator(*, user: User, by: User) -> None:
    """They keep their account and their roles. As nobody removes themselves, one always stays."""
    _lock_as_administrator(by)
    if user == by:
        raise Refusal(gettext("You cannot remove yourself. Ask another administrator."))
    if administrators().filter(pk=user.pk).exists():
        User.objects.filter(pk=user.pk).update(is_administrator=False)
        UnprovedAddress.objects.filter(user=user).update(becomes_administrator=False)
        _log(events.AdministratorRemoved, user, actor=by)


def set_password(*, user: User, password: str, by_link: bool) -> None:
    """A link proves the address if it replaces a password: only a first link is passed on."""
    hashed = make_password(password)  # This is slow, so no lock waits for it.
    with transaction.atomic():
        _lock_party()
        if not User.objects.filter(pk=user.pk, password=user.password).exists():
            raise Refusal(gettext("The password has just been changed. Sign in with the new one."))
        if by_link and user.has_usable_password():
            prove_address(user=user)
        user.password = hashed
        user.save(update_fields=["password"])


def password_link(user: User) -> str:
    """Lets this person choose a password. It ends with use, with a sign-in, or after three days."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    return public_url("accounts:choose_password", key, default_token_generator.make_token(user))


def request_password_link(*, email: str) -> None:
    """Mail a link if there is such an account. The caller is not told whether there is.

    So that nobody can flood a mailbox, none is sent while a very recent one is still good.
    """
    if user := _active_user(email):
        since = timezone.now() - BETWEEN_MAILS
        recent = Mail.objects.filter(
            kind=PASSWORD_MAIL, to=user.email, created_at__gt=max(since, user.last_login or since)
        )
        if not recent.exclude(state=Mail.State.FAILED).exists():
            send_mail(kind=PASSWORD_MAIL, to=user.email, arguments={"user_id": user.pk})


def issue_password_link(*, email: str) -> str:
    """For whoever runs the server, when no mail can be sent."""
    user = _active_user(email)
    if user is None:
        raise Refusal(gettext("No account has the address %(email)r.") % {"email": email})
    _log(events.PasswordLinkPrinted, user, actor=None)
    return password_link(user)


def _make_administrator(user: User, *, by: User | None) -> None:
    user.is_administrator = True
    user.save(update_fields=["is_administrator"])
    _log(events.AdministratorAppointed, user, actor=by)


def _log(event: type[events.AdministratorAppointed], user: User, *, actor: User | None) -> None:
    record(PARTY_LOG, event(user.pk, user.email), actor=actor)


def _active_user(email: str) -> User | None:
    return User.objects.filter(email=User.objects.normalize_email(email), is_active=True).first()


def _set_up_token() -> str:
    return salted_hmac("listbuilder.set-up", "first", algorithm="sha256").hexdigest()[:32]


def _lock_party() -> Party:
    """Changes to administrators and passwords take turns on the party's row."""
    return Party.objects.select_for_update().get_or_create(pk=1)[0]


def _lock_as_administrator(user: User) -> None:
    _lock_party()
    if not User.objects.filter(pk=user.pk, is_administrator=True).exists():
        raise PermissionDenied
