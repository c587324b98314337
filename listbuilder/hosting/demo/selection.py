"""The demo's selection. It is ready to open, so that a visitor can take it from there."""

from itertools import product

from listbuilder.core.jobs.running import Run
from listbuilder.office.campaign.spreadsheet import Person
from listbuilder.office.selections import shared
from listbuilder.office.selections.creating import columns_of, create_selection
from listbuilder.office.selections.importing import import_into_lists
from listbuilder.office.selections.shared_balance import SHARED_BALANCE, TAG
from listbuilder.party.members.models import Register, User
from listbuilder.setup.rolls.models import Roll
from listbuilder.vote.voting.services.keys import download_key, make_key

TITLE = "Assembly lists"
WOMEN = ["Greta", "Ines"]
MEN = ["Hugo", "Jonas"]
FAMILIES = ["Kestrel", "Linnet", "Merlin"]  # one for each region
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
    for roll in Roll.objects.filter(election__selection=selection):
        drawing = Run.claim(str(roll.job_id), "demo")
        assert drawing is not None
        drawing.execute()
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
    first = selection.all_lists()[0]
    make_key(election=first, officer=officer)
    download_key(election=first, officer=officer)
