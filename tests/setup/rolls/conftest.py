import re

import pytest

from listbuilder.setup.rolls.models import RollEntry


def code_in(text):
    return re.search(r"(?:[0-9A-Z]{4}-){4}[0-9A-Z]{4}", text)[0]


@pytest.fixture
def election(open_vote):
    return open_vote


@pytest.fixture
def entries(election):
    return list(RollEntry.objects.of(election).order_by("pk"))


@pytest.fixture
def codes(election, entries, run_jobs, mailoutbox):
    """The code that each entry was invited with. The outbox is left empty."""
    run_jobs()
    found = [code_in(message.body) for message in mailoutbox]
    mailoutbox.clear()
    return found
