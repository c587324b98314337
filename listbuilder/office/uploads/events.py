from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event, private


class FileUploaded(Event):
    kind = "ballot_file_uploaded"
    sentence = gettext_lazy("Uploaded the ballot file “%(name)s”.")

    file_sha256: str
    name: str = private()
    read_as: str = private()
