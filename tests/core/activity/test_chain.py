from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from django.db import connection

from counting.chain import check_chain, export_chain, read_chain
from listbuilder.core.activity.models import Detail, Entry
from listbuilder.core.activity.services import check_log, log_links, record
from listbuilder.core.errors import Refusal
from listbuilder.vote.ballots.events import BallotsFrozen

pytestmark = pytest.mark.usefixtures("ballot_set")


def test_the_export_verifies_and_names_nobody(uploaded):
    exported = export_chain(log_links(election_id=uploaded.pk))

    assert check_chain(read_chain(exported)) == Entry.objects.last().hash
    assert b"Regional" not in exported
    assert b"Founder" not in exported


def test_purging_the_names_changes_no_hash(uploaded):
    before = log_links(election_id=uploaded.pk)
    assert str(Entry.objects.first()) == "Created the election “Regional list”."

    Detail.objects.all().delete()

    assert log_links(election_id=uploaded.pk) == before
    assert check_log(election_id=uploaded.pk) == 2
    assert str(Entry.objects.first()) == "Created the election “(removed)”."


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: Entry.objects.filter(number=2).update(data={"total": 99}), "at entry 2"),
        (lambda: Entry.objects.filter(number=1).delete(), "at entry 1"),
        (lambda: Entry.objects.filter(number=2).delete(), "last entries"),
        (lambda: Detail.objects.update(actor_name="Somebody else"), "wording of log entry 1"),
    ],
)
def test_a_changed_log_is_noticed(uploaded, change, cause):
    change()
    with pytest.raises(Refusal, match=cause):
        check_log(election_id=uploaded.pk)


@pytest.mark.django_db(transaction=True)
def test_writers_at_the_same_moment_make_one_chain():
    new_log = uuid4()

    def write(_):
        try:
            record(election_id=new_log, event=BallotsFrozen(total=1, set_sha256=""), actor=None)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as writers:
        list(writers.map(write, range(20)))

    assert check_log(election_id=new_log) == 20
