"""What others see of the trustees' work: the home page meanwhile, and a purge afterwards."""

import io

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from counting.bundle import archive, verify
from counting.bundle.proofs import verify_proofs
from listbuilder.hosting.retention.services import order_purge, set_period
from listbuilder.outcome.audit.checks import checks
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees.services.ceremony import begin_ceremony
from listbuilder.vote.trustees.status import finished_archive
from tests.fixtures.people import client_of
from tests.fixtures.verifiable import cast_encrypted, publish_trackers
from tests.fixtures.votes import change, close_now, first_officer, open_now
from tests.vote.voting.stored import database_dump


def waiting(user):
    (card,) = client_of(user).get("/").context["cards"]
    return [words for words, _address in card.waiting]


def test_the_home_page_says_whose_turn_it_is_to_make_the_key(verifiable_vote, desks_of):
    officer = first_officer(verifiable_vote)
    assert waiting(officer) == ["Ask the trustees to make the key", "Finish setting up"]
    begin_ceremony(election=verifiable_vote, officer=officer)
    first, second, _third = desks_of()
    first.post("key/", first.trustee.key_message(first.state["ceremony"]))
    assert [waiting(user) for user in (officer, first.user, second.user)] == [
        ["Finish setting up"],
        [],
        ["Help to make the key"],
    ]


@pytest.mark.slow
def test_each_turn_is_shown_and_a_purge_leaves_only_the_proofs(
    verifiable_vote, played_trustees, desks_of, run_jobs, client
):
    election = open_now(change(verifiable_vote, advisory=True))
    officer, desks = first_officer(election), desks_of(played_trustees)[:2]
    entry = RollEntry.objects.of(election).earliest("pk")
    ballot, seed = cast_encrypted(entry, [2, 1]), election.freeze.server_seed
    secrets = [entry.signing_credential.secret, seed, entry.email]

    def stored():
        dump = database_dump()
        return [secret for secret in secrets if secret.encode() in dump]

    close_now(election)
    assert (waiting(officer), waiting(desks[0].user)) == (["Publish the trackers"], [])
    assert stored() == secrets
    publish_trackers(election, run_jobs)
    assert stored() == [seed, entry.email]
    for phase in ("shuffle", "decrypt"):
        for desk in desks:
            assert waiting(desk.user) == [f"{phase.title()} the box"]
            desk.send(phase, election)
            assert waiting(desk.user) == []
            run_jobs()
    assert stored() == [entry.email]

    set_period(administrator=officer, days=0, automatic=False)
    order_purge(administrator=officer, days=0, election_ids=[election.pk])
    run_jobs()
    assert stored() == []
    election.refresh_from_db()
    version = current_version(election)
    files = archive.unpack(io.BytesIO(version.read_bundle()))
    proved = verify_proofs(files, verify.verify(files), finished_archive(election))
    assert list(proved.tally.trackers) == [ballot.tracker]
    assert all(check.holds for check in checks(election, version))
    page = client.post(reverse("voting:tracker", args=[election.pk]), {"tracker": ballot.receipt})
    assertContains(page, "Your ballot is in the box")
