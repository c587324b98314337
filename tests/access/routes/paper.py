from listbuilder.vote.paper.models import Pile
from tests.access.expectations import AUDITOR, CLERK, OFFICER, button, form, page
from tests.fixtures.paper import typed_twice
from tests.fixtures.votes import first_officer


def entry(world):
    return world.entry.pk


def disputed_batch(world):
    Pile.objects.create(election=world.election, envelopes=1)
    typists = [world.users["officer"], first_officer(world.election)]
    return typed_twice(world.election, typists, ["A"], ["B"])


ROUTES = {
    "paper:overview": page(OFFICER | CLERK | AUDITOR, "closed"),
    "paper:ballot_paper": page(OFFICER | AUDITOR, "closed"),
    "paper:set_aside": page(OFFICER | AUDITOR, "closed"),
    "paper:letters": form(OFFICER),
    "paper:desk": form(OFFICER | CLERK, "closed"),
    "paper:envelope": button(OFFICER | CLERK, "closed", entry_id=entry),
    "paper:open_envelopes": button(OFFICER, "closed"),
    "paper:empty": form(OFFICER, "closed"),
    "paper:new_batch": form(OFFICER | CLERK, "closed"),
    "paper:upload": form(OFFICER, "closed"),
    "paper:batch": page(OFFICER | CLERK, "closed", number=disputed_batch),
    "paper:accept": button(OFFICER, "closed", number=disputed_batch),
    "paper:delete": form(OFFICER, "closed", number=disputed_batch),
    "paper:discard": button(OFFICER, "closed", number=disputed_batch),
    "paper:type": form(OFFICER | CLERK, "closed", number=disputed_batch),
    "paper:finish": button(OFFICER | CLERK, "closed", number=disputed_batch),
    "paper:settle": form(OFFICER, "closed", number=disputed_batch, paper=1),
}
