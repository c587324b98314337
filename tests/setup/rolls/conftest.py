import re

import pytest

from listbuilder.setup.rolls.services.mailing import send_invitations
from tests.fixtures.rolls import make_roll


def code_in(text):
    return re.search(r"(?:[0-9A-Z]{4}-){4}[0-9A-Z]{4}", text)[0]


@pytest.fixture
def election(open_vote):
    return open_vote


@pytest.fixture
def entries(election):
    return make_roll(election, 3)


@pytest.fixture
def codes(election, entries, run_jobs, mailoutbox):
    """The code that each entry was invited with. The outbox is left empty."""
    send_invitations(election=election, actor=None)
    run_jobs()
    found = [code_in(message.body) for message in mailoutbox]
    mailoutbox.clear()
    return found
