"""Changing the balance rules, until they become final."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import models, transaction
from django.utils.translation import gettext as _

from counting.balance.file import as_data
from counting.balance.rules import MAX_RULES, Balance
from counting.bundle import balance_digest
from counting.limits import MAX_CANDIDATES
from counting.names import name_key
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.balance import events, selectors
from listbuilder.setup.balance.across import freeze_across
from listbuilder.setup.balance.models import BalanceRule, FixedPlace, Settings, Tag
from listbuilder.setup.balance.sentences import fixed_sentence, rule_sentence
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.services import add_candidates, remove_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act


def require_changeable(election: Election) -> None:
    if not selectors.rules_may_change(election):
        raise Refusal(_("The balance rules of this election cannot be changed now."))


@transaction.atomic
def save_rule(
    *,
    election: Election,
    officer: User,
    keys: Mapping[str, Any],
    tag_name: str = "",
    row: BalanceRule | None = None,
) -> BalanceRule:
    """Add a rule or change `row`. A new name makes a private tag that nobody holds yet."""
    _begin(election, officer, row)
    rows = list(election.balance_rules.all())
    tag = tag_called(election, tag_name) if tag_name else None
    if tag_name and tag is None:
        tag = election.tags.create(name=tag_name)
    if row is None:
        for other in rows:
            if (other.tag_id, other.keys) == (tag and tag.pk, keys):
                return other  # a double click
        if len(rows) >= MAX_RULES:
            raise Refusal(_("There can be at most %(limit)d rules.") % {"limit": MAX_RULES})
        row = BalanceRule(election=election, position=rows[-1].position + 1 if rows else 1)
    row.tag, row.keys = tag, dict(keys)
    row.save()
    record(election.pk, events.RuleSet(rule_sentence(row.rule)), actor=officer)
    return row


@transaction.atomic
def raise_rule(*, row: BalanceRule, officer: User) -> None:
    _begin(row.election, officer, row)
    if above := row.election.balance_rules.filter(position__lt=row.position).last():
        above.position, row.position = row.position, above.position
        BalanceRule.objects.bulk_update([above, row], ["position"])
        record(row.election_id, events.RuleRaised(rule_sentence(row.rule)), actor=officer)


@transaction.atomic
def remove_rule(*, row: BalanceRule, officer: User) -> None:
    _begin(row.election, officer, row)
    record(row.election_id, events.RuleRemoved(rule_sentence(row.rule)), actor=officer)
    row.delete()


@transaction.atomic
def save_tag(
    *,
    election: Election,
    officer: User,
    name: str,
    public: bool,
    candidates: Collection[int],
    outsiders: Collection[int] = (),
    tag: Tag | None = None,
) -> Tag:
    """`candidates` and `outsiders` are the ids of its holders' Candidate and FixedPlace rows."""
    _begin(election, officer, tag)
    if tag_called(election, name) not in (None, tag):
        raise Refusal(_("There is a tag “%(name)s” already.") % {"name": name})
    tag = tag or Tag(election=election)
    tag.name, tag.public = name, public
    tag.save()
    tag.candidates.set(selectors.people_on_ballot(election).filter(pk__in=candidates))
    tag.outsiders.set(election.fixed_places.filter(candidate=None, pk__in=outsiders))
    record(election.pk, events.TagSaved(public, name), actor=officer)
    return tag


@transaction.atomic
def remove_tag(*, tag: Tag, officer: User) -> None:
    _begin(tag.election, officer, tag)
    if tag.rules.exists():
        raise Refusal(_("A rule uses this tag. Remove the rule first."))
    record(tag.election_id, events.TagRemoved(tag.name), actor=officer)
    tag.delete()


@transaction.atomic
def fix_place(*, election: Election, officer: User, name: str, place: int) -> FixedPlace:
    """For the candidate of this name, or else for somebody who is not on the ballot."""
    _begin(election, officer)
    for other in election.fixed_places.select_related("candidate"):
        if other.place == place or name_key(str(other)) == name_key(name):
            taken = _("Place %(place)d is fixed for %(name)s already.")
            raise Refusal(taken % {"name": other, "place": other.place})
    candidate = _candidate_called(election, name)
    if candidate and candidate.pk == selectors.settings_of(election).reopen_id:
        raise Refusal(_("Re-Open Nominations cannot have a place."))
    row = election.fixed_places.create(
        place=place, candidate=candidate, outsider="" if candidate else name
    )
    record(election.pk, events.RuleSet(fixed_sentence(str(row), place)), actor=officer)
    return row


@transaction.atomic
def free_place(*, row: FixedPlace, officer: User, name: str | None = None) -> None:
    """`name` is the holder whom the officer's page showed."""
    _begin(row.election, officer, row)
    if name not in (None, str(row)):
        taken = _("Nothing was done, because place %(place)d is now fixed for somebody else.")
        raise Refusal(taken % {"place": row.place})
    record(row.election_id, events.RuleRemoved(fixed_sentence(str(row), row.place)), actor=officer)
    row.delete()


@transaction.atomic
def save_settings(
    *,
    election: Election,
    officer: User,
    length: int | None,
    choose: str,
    on_leaving: str,
    reopen: str,
) -> None:
    """`reopen` is the name of Re-Open Nominations, or empty. A vote's ballot gains or loses it."""
    _begin(election, officer)
    settings = selectors.settings_of(election)
    before, settings.reopen = settings.reopen, _candidate_called(election, reopen)
    if election.source == Election.Source.VOTE:
        if before and before != settings.reopen:
            remove_candidate(candidate=before, officer=officer)
        if reopen and not settings.reopen:
            (settings.reopen,) = add_candidates(election=election, officer=officer, names=[reopen])
    if settings.reopen:
        settings.reopen.tags.clear()
        election.fixed_places.filter(candidate=settings.reopen).delete()
    settings.length, settings.choose, settings.on_leaving = length, choose, on_leaving
    _save(settings, officer)


@transaction.atomic
def set_length(*, election: Election, officer: User | None, length: int | None) -> None:
    """For the page that starts an uploaded election's count, which offers this setting too."""
    _begin(election, officer)
    settings, length = selectors.settings_of(election), length and min(length, MAX_CANDIDATES)
    if settings.length != length:
        settings.length = length
        _save(settings, officer)


@transaction.atomic
def freeze_rules(*, election: Election, actor: User | None) -> None:
    """In the transaction that opens a vote. `verify` holds every later list to this entry."""
    balance = selectors.balance_of(election) or Balance()
    if problem := selectors.verdict_on(balance, election).problem:
        raise Refusal(problem)
    close_rules(election=election, balance=balance)
    event = events.BalanceFrozen(
        rules=len(balance.rules),
        fixed=len(balance.fixed),
        composition_sha256=balance_digest(balance),
    )
    record(election.pk, event, actor=actor)
    freeze_across(election=election, actor=actor)


def close_rules(*, election: Election, balance: Balance | None) -> None:
    """Make these the election's rules for good, unless it has such rules already."""
    frozen = {"version": selectors.FORMAT_VERSION, "rules": as_data(balance or Balance())}
    settings, _created = Settings.objects.get_or_create(election=election)
    if settings.frozen is None:
        settings.frozen = frozen
        settings.save(update_fields=["frozen"])


def _save(settings: Settings, officer: User | None) -> None:
    settings.save()
    reopen = settings.reopen is not None
    event = events.SettingsChanged(settings.length, settings.choose, settings.on_leaving, reopen)
    record(settings.election_id, event, actor=officer)


def _begin(election: Election, officer: User | None, row: models.Model | None = None) -> None:
    begin_act(election, officer)
    require_changeable(election)
    if row is not None:
        try:
            row.refresh_from_db()
        except ObjectDoesNotExist as error:
            raise Refusal(_("Another officer has removed this in the meantime.")) from error


def tag_called(election: Election, name: str) -> Tag | None:
    return next((tag for tag in election.tags.all() if name_key(tag.name) == name_key(name)), None)


def _candidate_called(election: Election, name: str) -> Candidate | None:
    alike = [c for c in election.candidates.all() if name_key(c.name) == name_key(name)]
    return min(alike, key=lambda candidate: candidate.name != name, default=None)
