"""The balance rules and tags that a selection's lists share. Fixed places are each list's own."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.errors import Refusal
from listbuilder.office.selections.shared import Subject, Values, share
from listbuilder.party.members.models import User
from listbuilder.setup.balance import services
from listbuilder.setup.balance.models import BalanceRule, Settings, Tag
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.balance.sentences import reopen_name
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_selection_act

SETTINGS = ("length", "choose", "on_leaving", "reopen")
# Besides those, the values have "rules", as pairs of a tag's name and the rule's keys. For each
# tag they have TAG and its name, which says whether it is public.
TAG = "tag:"


def tags_in(values: Values) -> dict[str, bool]:
    """Whether each tag is public, by its name."""
    return {
        name.removeprefix(TAG): values[name]
        for name in sorted(values)
        if name.startswith(TAG) and values[name] is not None
    }


def spelt(name: str, known: Iterable[str]) -> str:
    """“Woman” and “woman” are one tag."""
    return next((other for other in known if name_key(other) == name_key(name)), name)


def _read(selection: Selection, lists: Sequence[Election]) -> dict[UUID, Values]:
    shared = tags_in(SHARED_BALANCE.of(selection))
    stored = {each.pk: each for each in Settings.objects.filter(election__in=lists)}
    found: dict[UUID, Values] = defaultdict(dict)
    for election in lists:
        settings = stored.get(election.pk, Settings())
        found[election.pk] = {
            "length": settings.length,
            "choose": settings.choose,
            "on_leaving": settings.on_leaving,
            "reopen": settings.reopen_id is not None,
            "rules": [],
        }
    for tag in Tag.objects.filter(election__in=lists):
        found[tag.election_id][TAG + spelt(tag.name, shared)] = tag.public
    for row in BalanceRule.objects.filter(election__in=lists).select_related("tag"):
        found[row.election_id]["rules"].append([spelt(str(row.tag or ""), shared), row.keys])
    return found


def _write(election: Election, officer: User, own: Values, new: Values) -> None:
    if any(own[name] != new[name] for name in SETTINGS):
        reopen = settings_of(election).reopen or reopen_name(election.language)
        services.save_settings(
            election=election,
            officer=officer,
            length=new["length"],
            choose=new["choose"],
            on_leaving=new["on_leaving"],
            reopen=str(reopen) if new["reopen"] else "",
        )
    for name, public in tags_in(new).items():
        if own.get(TAG + name) != public:
            _save_tag(election, officer, name, public=public)
    _write_rules(election, officer, own["rules"], new["rules"])
    for name in tags_in(own).keys() - tags_in(new).keys():
        if tag := services.tag_called(election, name):
            services.remove_tag(tag=tag, officer=officer)


def _write_rules(election: Election, officer: User, own: list[Any], new: list[Any]) -> None:
    """Those down to the first change stay, since the order of the rules matters."""
    same = 0
    while same < min(len(own), len(new)) and own[same] == new[same]:
        same += 1
    for row in list(election.balance_rules.all())[same:]:
        services.remove_rule(row=row, officer=officer)
    for tag, keys in new[same:]:
        services.save_rule(election=election, officer=officer, keys=keys, tag_name=tag)


def _save_tag(
    election: Election,
    officer: User,
    name: str,
    *,
    public: bool | None = None,
    holders: Collection[int] | None = None,
) -> None:
    """What is not given stays as it is."""
    tag = services.tag_called(election, name)
    held = {candidate.pk for candidate in tag.candidates.all()} if tag else set()
    was_public = bool(tag and tag.public)
    public, holders = was_public if public is None else public, held if holders is None else holders
    if tag is None or (public, set(holders)) != (was_public, held):
        services.save_tag(
            election=election,
            officer=officer,
            tag=tag,
            name=tag.name if tag else name,
            public=public,
            candidates=holders,
            outsiders=[row.pk for row in tag.outsiders.all()] if tag else [],
        )


def _label(name: str) -> object:
    if name.startswith(TAG):
        return _("The tag “%(name)s”") % {"name": name.removeprefix(TAG)}
    return {
        "length": _("Places on the list"),
        "choose": _("When a rule bars the next name from a place"),
        "on_leaving": _("When somebody leaves the list after the count"),
        "reopen": _("Re-Open Nominations"),
        "rules": _("Rules"),
    }[name]


SHARED_BALANCE = Subject("balance", _read, _write, _label)


def new_tags(selection: Selection, names: Iterable[str]) -> Values:
    """The changes that add these tags, as private ones, unless they are there."""
    known = tags_in(SHARED_BALANCE.of(selection))
    return {TAG + name: False for name in names if name and spelt(name, known) not in known}


@transaction.atomic
def set_holders(
    *, selection: Selection, officer: User, name: str, holders: Collection[int]
) -> None:
    """`holders` are the ids of candidates, of any list that is still being set up."""
    for election in begin_selection_act(selection, officer):
        if election.is_joint and election.state == Election.State.SETUP:
            own = set(election.candidates.filter(pk__in=holders).values_list("pk", flat=True))
            if own or services.tag_called(election, name):
                _save_tag(election, officer, name, holders=own)


@transaction.atomic
def remove_tag(*, selection: Selection, officer: User, name: str) -> dict[Election, list[str]]:
    begin_selection_act(selection, officer)
    if any(tag == name for tag, _keys in SHARED_BALANCE.of(selection)["rules"]):
        raise Refusal(_("A rule uses this tag. Remove the rule first."))
    changes: Mapping[str, None] = {TAG + name: None}
    return share(selection=selection, officer=officer, subject=SHARED_BALANCE, changes=changes)
