from listbuilder.party.members.services import start_import
from tests.access.expectations import (
    ADMINISTRATOR,
    AUDITOR,
    EVERYBODY,
    HELP_DESK,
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
    "rolls:texts": form(OFFICER),
    "rolls:notice": form(OFFICER),
    "rolls:reminders": form(OFFICER),
    "rolls:cancel_reminder": button(OFFICER, reminder_id=1),
    "rolls:bounces": form(OFFICER),
    "rolls:forget_bounces": button(OFFICER),
    "rolls:help_desk": page(OFFICER | HELP_DESK),
    "rolls:help_desk_link": button(OFFICER | HELP_DESK, entry_id=entry),
    "rolls:fresh_link": form(EVERYBODY),
    "rolls:fresh_link_any": form(EVERYBODY),
}
