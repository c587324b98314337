"""Changing a vote's rules and dates, which is possible until it opens."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import RULE_FIELDS, date_sentences, rule_sentences
from listbuilder.setup.elections.services.acting import begin_act


@dataclass(frozen=True)
class ElectionDescribed(Event):
    kind = "election_described"
    sentence = _("Changed the title or the description. The title is “%(title)s”.")

    title: str = private()
    description: str = private()


@dataclass(frozen=True)
class RulesChanged(Event):
    kind = "rules_changed"
    sentence = _("Changed the rules. %(changes)s")

    changes: str = private()


@dataclass(frozen=True)
class DatesChanged(Event):
    kind = "dates_changed"
    sentence = _("Changed the dates. %(plan)s")

    opens_at: datetime | None
    closes_at: datetime | None
    plan: str = private()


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
    """`rules` has a value for each of RULE_FIELDS."""
    begin_act(election, officer, Election.State.SETUP)
    if rules["in_hall"] and rules["paper_rule"] != Election.PaperRule.NONE:
        raise Refusal(gettext("Only those present vote in a hall, so nobody can vote by post."))
    if (title, description) != (election.title, election.description):
        described = ElectionDescribed(title=title, description=description)
        record(election_id=election.pk, event=described, actor=officer)
    before, used_paper = rule_sentences(election), election.uses_paper
    was_in_hall, was_advisory = election.in_hall, election.advisory
    election.title, election.description, election.rules_checked = title, description, True
    for name in RULE_FIELDS:
        setattr(election, name, rules[name])
    election.language = language or election.language
    election.save(update_fields=["title", "description", "language", "rules_checked", *RULE_FIELDS])
    changes = [sentence for sentence in rule_sentences(election) if sentence not in before]
    if used_paper and not election.uses_paper:
        changes.append(gettext("There are no postal votes."))
    if was_in_hall and not election.in_hall:
        changes.append(gettext("Everybody on the roll may vote, without checking in."))
    if was_advisory and not election.advisory:
        changes.append(gettext("The vote is not advisory."))
    if changes:
        record(election_id=election.pk, event=RulesChanged(" ".join(changes)), actor=officer)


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
    record(election_id=election.pk, event=DatesChanged(opens_at, closes_at, plan), actor=officer)
