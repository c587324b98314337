"""The demo's selection. Its rule across lists changes one list, and a visitor can sign them."""

from functools import partial
from itertools import product

from django.db import transaction

from listbuilder.hosting.demo.jobs import finish_jobs
from listbuilder.hosting.demo.votes import cast
from listbuilder.office.across.services import set_rule
from listbuilder.office.campaign.spreadsheet import Person
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.office.selections import shared
from listbuilder.office.selections.creating import columns_of, create_selection
from listbuilder.office.selections.importing import import_into_lists
from listbuilder.office.selections.shared_balance import SHARED_BALANCE, TAG
from listbuilder.party.members.models import Register, User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services.keys import download_key, make_key
from listbuilder.vote.voting.services.opening import order_opening

TITLE = "Assembly lists"
WOMEN = ["Greta", "Ines"]
MEN = ["Hugo", "Jonas"]
FAMILIES = ["Kestrel", "Linnet", "Merlin"]  # one for each region
# Each list's ballots that put a man first, and a woman. The last list is the closest with a man.
VOTES = [(5, 2), (1, 3), (4, 1), (3, 2)]
STATEMENT = "This candidate is made up for the demo."


def regional_lists(officer: User) -> None:
    register = Register.current()
    regions = list(columns_of(register).get("region", {}))[: len(FAMILIES)] if register else []
    if not regions:
        return  # An earlier release's demo imported its members without any.
    selection = create_selection(
        title=TITLE,
        description="Each made-up member votes on their region’s list and on the national one.",
        creator=officer,
        column="region",
        values=regions,
        for_everybody=["National"],
    )
    for election in selection.all_lists():
        finish_jobs(election)
    rules = {"one_officer_certifies": True, "public_ballots": True}
    shared.share(selection=selection, officer=officer, subject=shared.SHARED_RULES, changes=rules)
    balance = {TAG + "woman": True, "rules": [["woman", {"top": 2, "at_least": 1}]]}
    shared.share(selection=selection, officer=officer, subject=SHARED_BALANCE, changes=balance)

    people = [
        Person(
            row,
            name=f"{given} {family}",
            statement=STATEMENT,
            tags=["woman"] if given in WOMEN else [],
            lists=f"{region}; National" if given in (WOMEN[0], MEN[0]) else region,
        )
        for row, ((region, family), given) in enumerate(
            product(zip(regions, FAMILIES, strict=False), sorted(WOMEN + MEN)), 1
        )
    ]
    import_into_lists(selection=selection, officer=officer, people=people, send_links=False)
    half = {"tag": "woman", "top": 1, "least": 50, "is_percent": True, "one_place": False}
    set_rule(selection=selection, officer=officer, **half)
    lists = list(selection.all_lists())
    make_key(election=lists[0], officer=officer)
    download_key(election=lists[0], officer=officer)
    transaction.on_commit(partial(_play, lists, officer))  # Each cast commits on its own.


def _play(lists: list[Election], officer: User) -> None:
    """The workers then open the boxes, count and settle the rule, so the demo starts no later."""
    for election in lists:
        open_voting(election=election, officer=officer)
    for election, (for_men, for_women) in zip(lists, VOTES, strict=False):
        finish_jobs(election)
        numbers = dict(election.candidates.values_list("name", "number"))
        women = [number for name, number in numbers.items() if name.split()[0] in WOMEN]
        men = [number for number in numbers.values() if number not in women]
        rankings = [men + women] * for_men + [women + men] * for_women
        for entry, ranking in zip(RollEntry.objects.of(election), rankings, strict=False):
            cast(entry, ranking)
        close_voting(election=election, officer=officer)
    order_opening(election=lists[0], officer=officer)
