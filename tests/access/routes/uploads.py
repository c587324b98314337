from listbuilder.office.uploads.models import Upload
from tests.access.expectations import ADMINISTRATOR, button, form


def upload(world):
    return Upload.objects.create(owner=world.users["administrator"]).pk


ROUTES = {
    "uploads:upload": form(ADMINISTRATOR),
    "uploads:preview": form(ADMINISTRATOR, upload_id=upload),
    "uploads:layout": form(ADMINISTRATOR, upload_id=upload, number=1),
    "uploads:encoding": button(ADMINISTRATOR, upload_id=upload),
    "uploads:read_again": button(ADMINISTRATOR, upload_id=upload),
    "uploads:discard": button(ADMINISTRATOR, upload_id=upload),
}
