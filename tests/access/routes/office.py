from listbuilder.setup.candidates.models import Photo
from listbuilder.setup.elections.models import Role
from listbuilder.setup.elections.services import invite
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    CLERK,
    EVERYBODY,
    HELP_DESK,
    NOBODY,
    OBSERVER,
    OFFICER,
    STAGES,
    TRUSTEE,
    Route,
    button,
    form,
    page,
)


def candidate(world):
    return world.election.candidates.first().pk


def photo(world):
    return Photo.objects.create(election=world.election, data=b"").pk


def invitation(world):
    officer, kind = world.users["officer"], Role.Kind.AUDITOR
    return invite(election=world.election, officer=officer, email="new@example.org", kind=kind)


ROUTES = {
    "office:create": form(ADMINISTRATOR),
    "office:overview": [
        page(HELP_DESK | OFFICER | TRUSTEE | AUDITOR | CLERK | OBSERVER, stage) for stage in STAGES
    ],
    "office:copy": form(OFFICER),
    "office:rules": form(OFFICER, "setup"),
    "office:dates": form(OFFICER, "setup"),
    "office:review": form(OFFICER, "setup"),
    "office:delete": form(OFFICER, "setup"),
    "office:close": form(OFFICER),
    "office:extend": form(OFFICER),
    "office:withdraw": form(OFFICER, candidate_id=candidate),
    "office:people": Route(get=OFFICER | AUDITOR, post=OFFICER),
    "office:remove_role": form(OFFICER, role_id=lambda w: w.election.roles.get(kind="auditor").pk),
    "office:cancel_invitation": button(OFFICER, invitation_id=lambda w: invitation(w).pk),
    "office:join": [
        form(EVERYBODY, token=lambda world: invitation(world).link.split("/")[-2]),
        form(NOBODY, token="guessed"),
    ],
    "office:log": page(OFFICER | AUDITOR | OBSERVER),
    "office:log_download": page(OFFICER | AUDITOR | OBSERVER),
    "candidates:list": Route(get=OFFICER | AUDITOR, post=OFFICER, stage="setup"),
    "candidates:edit": form(OFFICER, "setup", candidate_id=candidate),
    "candidates:remove": form(OFFICER, "setup", candidate_id=candidate),
    "candidates:photo": page(EVERYBODY, photo_id=photo),
}
