from django.test import Client
from django.urls import reverse

from listbuilder.core.activity.models import Entry
from listbuilder.office.campaign.services import add_question, set_advice
from listbuilder.office.nominations.services.linking import issue_link
from listbuilder.setup.balance.services import save_tag
from tests.fixtures.votes import first_officer


def url(name, election, *args):
    return reverse(name if ":" in name else f"campaign:{name}", args=[election.pk, *args])


def ask(election, text, public=True, **more):
    officer = first_officer(election)
    return add_question(election=election, officer=officer, text=text, public=public, **more)


def tag(election, name, numbers, *, public):
    holders = election.candidates.filter(number__in=numbers).values_list("pk", flat=True)
    officer = first_officer(election)
    return save_tag(
        election=election, officer=officer, name=name, public=public, candidates=holders
    )


def advise(election, numbers, **more):
    ids = dict(election.candidates.values_list("number", "pk"))
    advice = {ids[number]: (place, "") for place, number in enumerate(numbers, 1)}
    officer = first_officer(election)
    set_advice(election=election, officer=officer, adviser="The committee", advice=advice, **more)


def logged(election, kind):
    return Entry.objects.filter(log=election.pk, event=kind)


def browser_of(participant):
    client = Client()
    client.get(issue_link(participant=participant, sent_to=participant.email))
    return client
