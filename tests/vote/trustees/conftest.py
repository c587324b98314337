import pytest

from listbuilder.vote.verifiable.models import Keyholder
from tests.vote.trustees.helpers import Desk


@pytest.fixture
def desks_of():
    def desks_of(played=None):
        return [Desk(h, played and played[h.trustee]) for h in Keyholder.objects.all()]

    return desks_of
