from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.services import enqueue
from listbuilder.office.uploads.samples import SAMPLES
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    EVERYBODY,
    NOBODY,
    OFFICER,
    SIGNED_IN,
    button,
    form,
    page,
)
from tests.fixtures.people import make_user


def job(world):
    return enqueue("any", queue=Queue.COUNTS, election_id=world.election.pk).pk


def second_administrator(world):
    return make_user("second", is_administrator=True).pk


ROUTES = {
    "home": page(EVERYBODY),
    "health": page(EVERYBODY),
    "uploads:sample": page(EVERYBODY, file_name=SAMPLES[0].file_name),
    "accounts:set_up": form(NOBODY, token="guessed"),
    "accounts:sign_in": form(EVERYBODY),
    "accounts:code": form(SIGNED_IN),
    "accounts:second_factor": form(SIGNED_IN),
    "accounts:set_up_second_factor": form(SIGNED_IN),
    "accounts:codes_kept": page(SIGNED_IN),
    "office:party_log": page(ADMINISTRATOR),
    "office:party_log_download": page(ADMINISTRATOR),
    "office:provider": page(NOBODY),  # while no provider is set, as is the next
    "office:provider_return": page(NOBODY),
    "accounts:sign_out": button(EVERYBODY),
    "accounts:account": form(SIGNED_IN),
    "accounts:forgotten_password": form(EVERYBODY),
    "accounts:choose_password": form(EVERYBODY, uidb64="x", token="guessed"),  # says it is void
    "accounts:administrators": form(ADMINISTRATOR),
    "accounts:remove_administrator": button(ADMINISTRATOR, user_id=second_administrator),
    # Somebody who is signed out gets an empty answer that makes their page reload.
    "jobs:progress": page(OFFICER | AUDITOR | {"anonymous"}, job_id=job),
    "jobs:cancel": button(OFFICER, job_id=job),
}
