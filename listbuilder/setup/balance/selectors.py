"""An election's composition rules as the count takes them."""

from django.utils.translation import gettext as _

from counting.balance.file import from_data
from counting.balance.rules import Balance
from listbuilder.core.errors import Refusal
from listbuilder.setup.balance.models import Settings
from listbuilder.setup.elections.models import Election

FORMAT_VERSION = 1


def settings_of(election: Election) -> Settings:
    found = Settings.objects.filter(election=election).select_related("reopen").first()
    return found or Settings(election=election)


def rules_may_change(election: Election) -> bool:
    """A vote's rules are final when it opens, and a file's when a list is certified."""
    uploaded = election.source == Election.Source.UPLOAD
    state = Election.State.FROZEN if uploaded else Election.State.SETUP
    return election.state == state and settings_of(election).frozen is None


def balance_of(election: Election) -> Balance | None:
    """None if the count is to be the list. A tag that no rule uses stays out of every result."""
    settings = settings_of(election)
    if settings.frozen is None:
        balance = _from_rows(election, settings)
    elif settings.frozen["version"] > FORMAT_VERSION:
        raise Refusal(_("These rules were stored by a newer version of listbuilder."))
    else:
        balance = from_data(settings.frozen["rules"])
    return None if balance == Balance() else balance


def _from_rows(election: Election, settings: Settings) -> Balance:
    tags = election.tags.exclude(rules=None).prefetch_related("candidates", "outsiders")
    fixed = election.fixed_places.select_related("candidate")
    return Balance(
        length=settings.length,
        choose="reorder" if settings.choose == Settings.Choose.REORDER else "recount",
        on_leaving="recount" if settings.on_leaving == Settings.OnLeaving.RECOUNT else "move-up",
        reopen=settings.reopen.name if settings.reopen else None,
        public_tags=tuple(tag.name for tag in tags if tag.public),
        tags={tag.name: tag.holders for tag in tags},
        fixed={str(row): row.place for row in fixed},
        rules=tuple(row.rule for row in election.balance_rules.select_related("tag")),
    )
