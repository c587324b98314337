from listbuilder.party.members.services import start_import
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    EVERYBODY,
    OFFICER,
    button,
    form,
    page,
)


def entry(world):
    return world.entry.pk


def upload(world):
    administrator = world.users["administrator"]
    started = start_import(
        file_name="members.csv", content=b"Number,Name\n1,Ada\n", administrator=administrator
    )
    world.run_jobs()
    return started.pk


ROUTES = {
    "members:list": page(ADMINISTRATOR),
    "members:upload": form(ADMINISTRATOR),
    "members:import": form(ADMINISTRATOR, upload_id=upload),
    "members:columns": form(ADMINISTRATOR, upload_id=upload),
    "members:discard": button(ADMINISTRATOR, upload_id=upload),
    "rolls:roll": page(OFFICER | AUDITOR),
    "rolls:choose": form(OFFICER, "setup"),
    "rolls:freeze": button(OFFICER, "setup"),
    "rolls:download": page(OFFICER),
    "rolls:add": form(OFFICER),
    "rolls:entry": page(OFFICER, entry_id=entry),
    "rolls:correct": form(OFFICER, entry_id=entry),
    "rolls:revoke": form(OFFICER, entry_id=entry),
    "rolls:invite": button(OFFICER, entry_id=entry),
    "rolls:mail": form(OFFICER),
    "rolls:mail_progress": page(OFFICER),
    "rolls:remind": button(OFFICER),
    "rolls:resend": button(OFFICER),
    "rolls:fresh_link": form(EVERYBODY),
    "rolls:fresh_link_any": form(EVERYBODY),
}
