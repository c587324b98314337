from listbuilder.vote.trustees.status import path_of
from listbuilder.vote.verifiable.models import Keyholder
from tests.access.expectations import (
    AUDITOR,
    EVERYBODY,
    OFFICER,
    TRUSTEE,
    Route,
    button,
    form,
    page,
)

STAGE = "verifiable"


def token(world):
    return path_of(Keyholder.objects.get(trustee=world.users["trustee"])).split("/")[2]


ROUTES = {
    "trustees:key": form(OFFICER, STAGE),
    "trustees:box": Route(OFFICER | AUDITOR, OFFICER, STAGE),
    "trustees:remind": button(OFFICER, STAGE),
    "trustees:desk": page(TRUSTEE, STAGE),
    "trustees:as_file": page(TRUSTEE, STAGE),
    "trustees:state": [
        page(EVERYBODY, STAGE, token=token),
        Route(stage=STAGE, arguments={"token": "1.x"}),
    ],
    "trustees:key_message": button(EVERYBODY, STAGE, token=token),
    "trustees:confirm": button(EVERYBODY, STAGE, token=token),
    "trustees:archive": form(
        EVERYBODY, STAGE, token=token, list_id=lambda world: world.election.pk
    ),
}
