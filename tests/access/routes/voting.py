from listbuilder.vote.voting.models import BadEnvelope
from tests.access.expectations import AUDITOR, EVERYBODY, OFFICER, TRUSTEE, button, form, page


def bad_envelope(world):
    return BadEnvelope.objects.create(entry=world.entry).pk


ROUTES = {
    "voting:link": page(EVERYBODY, token="guessed"),  # leads to the page that asks for a code
    "voting:code": form(EVERYBODY),
    # No account and no role lets anybody vote. Without a credential these ask for a code.
    "voting:ballot": form(EVERYBODY),
    "voting:ballots": page(EVERYBODY),  # leads to the page that asks for a code
    "voting:cast": form(EVERYBODY),
    "voting:leave": button(EVERYBODY),
    "voting:tracker": form(EVERYBODY, "draft"),
    "voting:preview": form(OFFICER, "setup"),
    "voting:key": form(OFFICER, "setup"),
    "voting:download_key": button(OFFICER, "setup"),
    "voting:share": form(TRUSTEE, "setup"),
    "voting:collect_share": button(TRUSTEE, "setup"),
    "voting:box": page(OFFICER | AUDITOR, "closed"),
    "voting:restore_key": button(OFFICER, "closed"),
    "voting:remind_trustees": button(OFFICER, "closed"),
    "voting:open_box": button(OFFICER, "closed"),
    "voting:set_aside": button(OFFICER, "closed", pk=bad_envelope),
}
