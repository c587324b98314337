from collections.abc import Callable
from dataclasses import dataclass
from unittest import mock

from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.office.selections.creating import start_selection
from listbuilder.outcome.results.certifying import publish, sign
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services import join_selection
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services.opening import order_opening
from tests.access.expectations import STAGES
from tests.fixtures.people import give_role, make_user
from tests.fixtures.verifiable import (
    cast_encrypted,
    make_verifiable,
    play_ceremony,
    publish_trackers,
)
from tests.fixtures.votes import change, close_now, first_officer
from tests.fixtures.voting import Voter


@dataclass
class World:
    """A vote at some stage, the election next door, and a user for each kind of visitor."""

    election: Election
    next_door: Election
    users: dict[str, User]
    run_jobs: Callable

    @property
    def entry(self):
        return RollEntry.objects.of(self.election).earliest("pk")


def _publish_a_verifiable_vote(election, run_jobs):
    play_ceremony(make_verifiable(election, trustees=2))  # and the world's own trustee
    with mock.patch("listbuilder.core.libsodium.is_there", return_value=True):
        open_voting(election=election, officer=first_officer(election))
    for first, entry in enumerate(RollEntry.objects.of(election), 1):
        cast_encrypted(entry, [first])
    publish_trackers(close_now(election), run_jobs)


def build_world(election, stage, run_jobs):
    users = {kind: give_role(kind, election, kind) for kind in Role.Kind.values}
    users["administrator"] = make_user("administrator", is_administrator=True)
    users["stranger"] = make_user("stranger")
    users["neighbour"] = make_user("neighbour")
    next_door = Election.objects.create(title="Next door", source=Election.Source.VOTE)
    for kind in Role.Kind:
        Role.objects.create(election=next_door, user=users["neighbour"], kind=kind)

    reached, officer = STAGES[: STAGES.index(stage) + 1], users["officer"]
    if stage == "verifiable":
        reached = ()
        _publish_a_verifiable_vote(election, run_jobs)
    if "open" in reached:
        open_voting(election=election, officer=officer)
        for first, entry in enumerate(RollEntry.objects.of(election), 1):
            Voter(entry).vote([first, 5, 4])
    if "closed" in reached:
        close_voting(election=election, officer=officer)
    if "draft" in reached:
        order_opening(election=election, officer=officer)
    # SQLite cannot truncate its log inside the transaction that a test runs in.
    with mock.patch("listbuilder.vote.voting.services.opening.wipe"):
        run_jobs()
    if "published" in reached:
        version = election.versions.get()
        for signer in (officer, first_officer(election)):
            sign(version=version, officer=signer, fingerprint=version.fingerprint)
        publish(version=version, officer=officer)
    if stage == "closed":  # Only here, since the later stages would wait for the papers.
        for each in (election, next_door):
            change(each, paper_rule=Election.PaperRule.PAPER)
    election.refresh_from_db()
    return World(election, change(next_door, state=election.state), users, run_jobs)


def in_a_selection(world):
    """Makes the vote a list of a selection, whose id it gives, and all its roles national ones.

    The election next door becomes another list, so the neighbour is a regional deputy.
    """
    election, officer = Election.objects.get(pk=world.election.pk), world.users["officer"]
    if election.selection is None:
        selection = start_selection(Election(title="Both lists"), column="region")
        join_selection(election=election, selection=selection, name="Here", officer=officer)
        election.roles.update(national=True)
        next_door = Election.objects.get(pk=world.next_door.pk)
        join_selection(election=next_door, selection=selection, name="Next door", officer=officer)
    return election.selection_id
