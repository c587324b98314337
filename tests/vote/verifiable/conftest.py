import pytest

from listbuilder.setup.rolls.models import RollEntry
from tests.fixtures.verifiable import encrypted
from tests.fixtures.voting import Voter, form_of


class BrowserVoter(Voter):
    """Sends what static/js/voting/encrypted.js would."""

    def review(self, ranking):
        form = form_of(self.client.post(self.ballot_url, {"act": "review"}))
        del form["ranking"]
        return form | {"act": "cast", "ballot": encrypted(self.entry, ranking).ballot}


def voters_of(election):
    return [BrowserVoter(entry) for entry in RollEntry.objects.of(election).order_by("pk")]


@pytest.fixture
def voters(open_verifiable_vote):
    return voters_of(open_verifiable_vote)
