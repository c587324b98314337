from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event, private


class FileUploaded(Event):
    kind = "ballot_file_uploaded"
    sentence = gettext_lazy("Uploaded the ballot file “%(name)s”.")

    file_sha256: str
    name: str = private()
    read_as: str = private()


class LayoutUsed(Event):
    """`layout` is TOML, by which `count --layout` reads the file again."""

    kind = "ballot_layout_used"
    sentence = gettext_lazy("Had the table in “%(name)s” read by a layout.")

    file_sha256: str
    stated_by_officer: bool
    name: str = private()
    layout: str = private()
