"""Two acts on one election wait in line, and never for each other."""

from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from django.db import connection, transaction

from listbuilder.core.errors import Refusal
from listbuilder.office.officers.services import close_voting
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.services.changes import add_entry
from tests.fixtures.votes import first_officer


@pytest.mark.django_db(transaction=True)
def test_a_change_to_the_roll_waits_for_an_act_that_has_begun(open_vote):
    officer = first_officer(open_vote)

    def add_late():
        try:
            election = Election.objects.get(pk=open_vote.pk)
            add_entry(
                election=election, number="9", name="Late", email="", reason="", officer=officer
            )
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        begin_act(open_vote, officer)
        adding = pool.submit(add_late)
        wait([adding], timeout=0.5)  # Time enough to finish, if it is wrongly let through.
        close_voting(election=open_vote, officer=officer)

    with pytest.raises(Refusal):
        adding.result()
