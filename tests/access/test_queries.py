"""Every page that tests/access/routes declares, with little data and with more."""

import pytest
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import get_resolver, reverse

from listbuilder.core.mail.models import Mail
from listbuilder.office.nominations.models import Nomination
from listbuilder.office.nominations.services.linking import participant_for
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services import invite
from listbuilder.setup.rolls.credentials import issue_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.models import BadEnvelope
from tests.access.expectations import WALKS
from tests.access.visits import declarations, undone, walk
from tests.access.world import build_world
from tests.fixtures.lists import add_rule
from tests.fixtures.people import client_of, give_role, make_user
from tests.fixtures.votes import first_officer, make_ready

SMALL, LARGE = 1, 3


def world_of(size, election, stage, run_jobs, import_members):
    """Has `size` more of everything that a page may list."""
    election = Election.objects.get(pk=election.pk)
    officer, numbers = first_officer(election), range(size)
    import_members("Number,Name\n" + "".join(f"{n},Member {n}\n" for n in numbers))
    for n in numbers:
        photo = Photo.objects.create(election=election, data=b"")
        Candidate.objects.create(election=election, number=6 + n, name=f"Extra {n}", photo=photo)
        add_rule(election, officer, [f"Extra {n}"], name=f"tag {n}", alternate=True, soft=True)
        give_role(f"officer{n}", election, Role.Kind.OFFICER)
        make_user(f"administrator{n}", is_administrator=True)
        invite(
            election=election, officer=officer, email=f"new{n}@example.org", kind=Role.Kind.AUDITOR
        )
    world = build_world(make_ready(election, voters=size + 1), stage, run_jobs)
    for n, entry in enumerate(RollEntry.objects.of(election).order_by("pk")[1:]):
        other = Election.objects.create(title=f"Region {n}", source=Election.Source.VOTE)
        Role.objects.bulk_create(
            Role(election=other, user=user, kind=Role.Kind.OFFICER) for user in User.objects.all()
        )
        Mail.objects.create(
            kind="invitation", state="failed", election_id=election.pk, entry_id=entry.pk
        )
        if stage == "setup":
            Nomination.objects.create(participant=participant_for(entry=entry), name=entry.name)
        if stage == "closed":
            BadEnvelope.objects.create(entry=entry)
            RollEntry.objects.filter(pk=entry.pk).update(voted_on_paper=True)
    return world


def queries_by_page(world, stage):
    paths, found = dict(walk(get_resolver().url_patterns)), {}
    clients = {visitor: client_of(user) for visitor, user in world.users.items()}
    clients["anonymous"] = Client()
    clients["anonymous"].get(reverse("voting:link", args=[issue_credential(entry=world.entry)]))
    for name, route in declarations():
        if route.stage != stage or not route.get:
            continue
        with undone():
            arguments = {k: v(world) if callable(v) else v for k, v in route.arguments.items()}
            own = {"election_id": world.election.pk} if ":election_id>" in paths[name] else {}
            url = reverse(name, kwargs=own | arguments)
            for visitor in sorted(route.get & {"officer", "anonymous"}) or [min(route.get)]:
                clients[visitor].get(url)  # Some pages remember what they have read once.
                with CaptureQueriesContext(connection) as queries:
                    assert clients[visitor].get(url).status_code in (200, 302, 409), name
                found[name, visitor] = len(queries)
    return found


def growing_pages(election, stage, run_jobs, import_members):
    counts = []
    for size in (SMALL, LARGE):
        before = transaction.savepoint()  # A cast refuses to run inside `undone`.
        world = world_of(size, election, stage, run_jobs, import_members)
        counts.append(queries_by_page(world, stage))
        transaction.savepoint_rollback(before)
    small, large = counts
    return {page: (small[page], large[page]) for page in small if large[page] > small[page]}


@pytest.mark.parametrize("stage", WALKS)
def test_no_page_needs_more_queries_for_more_data(setup_vote, stage, run_jobs, import_members):
    assert growing_pages(setup_vote, stage, run_jobs, import_members) == {}


@pytest.mark.slow
def test_the_walk_notices_a_query_for_each_row(setup_vote, run_jobs, import_members, monkeypatch):
    monkeypatch.setattr(Candidate, "photo_url", property(lambda c: c.photo and "/photo"))

    assert ("candidates:list", "officer") in growing_pages(
        setup_vote, "setup", run_jobs, import_members
    )
