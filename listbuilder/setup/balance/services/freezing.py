from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from counting.balance.file import as_data
from counting.balance.rules import Balance
from counting.bundle import balance_digest
from listbuilder.core.activity.events import Event
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.balance.selectors import FORMAT_VERSION, balance_of
from listbuilder.setup.balance.verdict import verdict_on
from listbuilder.setup.elections.models import Election


@dataclass(frozen=True)
class BalanceFrozen(Event):
    kind = "balance_frozen"
    sentence = _("Froze the balance rules (%(rules)s) and the fixed places (%(fixed)s).")

    rules: int
    fixed: int
    composition_sha256: str


@transaction.atomic
def freeze_rules(*, election: Election, actor: User | None) -> None:
    """In the transaction that opens a vote. `verify` holds every later list to this entry."""
    balance = balance_of(election) or Balance()
    if problem := verdict_on(balance, election).problem:
        raise Refusal(problem)
    close_rules(election=election, balance=balance)
    event = BalanceFrozen(
        rules=len(balance.rules),
        fixed=len(balance.fixed),
        composition_sha256=balance_digest(balance),
    )
    record(election_id=election.pk, event=event, actor=actor)


def close_rules(*, election: Election, balance: Balance | None) -> None:
    """Make these the election's rules for good, unless it has such rules already."""
    frozen = {"version": FORMAT_VERSION, "rules": as_data(balance or Balance())}
    settings, _created = Settings.objects.get_or_create(election=election)
    if settings.frozen is None:
        settings.frozen = frozen
        settings.save(update_fields=["frozen"])
