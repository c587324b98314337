"""Codes from an authenticator app, and the recovery codes that stand in for them."""

import base64
import time
import unicodedata
from collections.abc import Iterator

import pyotp
from django.conf import settings
from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.digests import secret_digest
from listbuilder.core.errors import Refusal
from listbuilder.party.accounts.events import SecondFactorRemoved, SecondFactorSetUp
from listbuilder.party.accounts.models import RecoveryCode, SecondFactor
from listbuilder.party.members.models import User

SECONDS_PER_STEP = 30
RECOVERY_CODES = 10

# Base 32 has none of these digits, so they are misread letters.
_LOOK_ALIKES = str.maketrans("018", "OIB")


def step_of(code: str, *, secret: str) -> int | None:
    """The half minute that this code belongs to, if it is this one or the one before or after."""
    now = int(time.time()) // SECONDS_PER_STEP
    for step in (now + 1, now, now - 1):
        if constant_time_compare(pyotp.HOTP(secret).at(step), _tidy(code)):
            return step
    return None


@transaction.atomic
def set_up(*, user: User, secret: str, step: int) -> SecondFactor:
    """It replaces an earlier one, and that one's recovery codes go with it."""
    User.objects.select_for_update().get(pk=user.pk)
    SecondFactor.objects.filter(user=user).delete()
    record(PARTY_LOG, SecondFactorSetUp(user.pk, user.email), actor=user)
    return SecondFactor.objects.create(user=user, secret=secret, last_step=step)


@transaction.atomic
def renew_recovery_codes(*, factor: SecondFactor, seed: str) -> list[str]:
    """Each is 80 secret bits, so a plain hash keeps it safe. Only `seed` can give them again."""
    SecondFactor.objects.select_for_update().filter(pk=factor.pk).first()
    factor.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(
        RecoveryCode(factor=factor, digest=secret_digest(code)) for code in _codes_of(seed)
    )
    return recovery_codes_of(factor, seed)


def recovery_codes_of(factor: SecondFactor, seed: str) -> list[str]:
    """Those of the factor's unused codes that were made from this seed."""
    digests = set(factor.recovery_codes.values_list("digest", flat=True))
    return [in_fours(code, "-") for code in _codes_of(seed) if secret_digest(code) in digests]


def _codes_of(seed: str) -> Iterator[str]:
    """They depend on SECRET_KEY too, so a seed in a copy of the database gives none away."""
    for number in range(RECOVERY_CODES):
        bits = salted_hmac("recovery code", f"{seed} {number}", algorithm="sha256").digest()
        yield base64.b32encode(bits[:10]).decode()


def use_app_code(*, factor: SecondFactor, code: str) -> bool:
    step = step_of(code, secret=factor.secret)
    if step is None:
        return False
    return bool(
        SecondFactor.objects.filter(pk=factor.pk, last_step__lt=step).update(last_step=step)
    )


def use_recovery_code(*, factor: SecondFactor, code: str) -> bool:
    digest = secret_digest(_tidy(code).translate(_LOOK_ALIKES))
    return bool(factor.recovery_codes.filter(digest=digest).delete()[0])


def turn_off(*, user: User) -> None:
    if settings.REQUIRE_SECOND_FACTOR:
        raise Refusal(gettext("This installation requires a second factor."))
    remove(user, actor=user)


def reset(*, email: str) -> None:
    """For whoever runs the server, when somebody has lost the app and the recovery codes."""
    user = User.objects.filter(email=User.objects.normalize_email(email)).first()
    if user is None or not remove(user, actor=None):
        raise Refusal(
            gettext("No account with a second factor has the address %(email)r.") % {"email": email}
        )


def in_fours(text: str, between: str) -> str:
    return between.join(text[at : at + 4] for at in range(0, len(text), 4))


@transaction.atomic
def remove(user: User, *, actor: User | None) -> bool:
    removed = bool(SecondFactor.objects.filter(user=user).delete()[0])
    if removed:
        record(PARTY_LOG, SecondFactorRemoved(user.pk, user.email), actor=actor)
    return removed


def _tidy(code: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", code))).upper()
