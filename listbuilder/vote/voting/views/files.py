from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting import shares


def share_file(election: Election, words: str, keeper: object) -> HttpResponse:
    """A share, or the copy of a server's key, as a text file to download."""
    box = election.box
    notes = [
        _("Election: %(title)s") % {"title": election.title},
        _("Key: %(name)s") % {"name": box.key_name},
        _("Kept by: %(keeper)s") % {"keeper": keeper},
        "",
        _("Keep this secret. Destroy every copy once the ballot box has been opened."),
    ]
    name = f"listbuilder-{'key' if box.held_by_server else 'share'}-{box.key_name}.txt"
    response = HttpResponse(shares.write(words, notes), content_type="text/plain; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
