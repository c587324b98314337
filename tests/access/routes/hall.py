from listbuilder.office.hall.models import Screen
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    CLERK,
    EVERYBODY,
    OFFICER,
    button,
    form,
    page,
)
from tests.fixtures.votes import change


def hall(world):
    """Makes the election advisory and moves it to a hall. Gives its id."""
    return change(world.election, in_hall=True, advisory=True).pk


def both(world):
    """So that only the owner of an argument can keep the neighbour out."""
    change(world.next_door, in_hall=True, advisory=True)
    hall(world)


def entry(world):
    both(world)
    return world.entry.pk


def key(world):
    both(world)
    return Screen.of(world.election).key


def version(world):
    both(world)
    return 1


ROUTES = {
    "hall:create": form(ADMINISTRATOR, "setup"),
    "hall:home": form(OFFICER, election_id=hall),
    "hall:reveal": button(OFFICER, "draft", election_id=hall),
    "hall:renew_link": button(OFFICER, election_id=hall),
    "hall:desk": page(OFFICER | CLERK, election_id=hall),
    "hall:add": form(OFFICER, election_id=hall),
    "hall:awaited_slips": button(OFFICER | CLERK, election_id=hall),
    "hall:delegate": form(OFFICER | CLERK, entry_id=entry),
    "hall:check_in": button(OFFICER | CLERK, entry_id=entry),
    "hall:screen": page(EVERYBODY, key=key),
    "hall:confirmation": page(OFFICER | AUDITOR, "draft", number=version),
}
