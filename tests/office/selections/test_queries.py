"""No page needs more queries for more lists.

A small and a large selection go through their stages side by side. At each, every address is
visited that names nothing but a selection, a list, a version or a place.
"""

import re
from datetime import timedelta
from unittest import mock
from urllib.parse import urlsplit

import pytest
from django.db import connection
from django.test import Client
from django.urls import get_resolver, reverse
from django.utils import timezone

from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.office.nominations.services.linking import issue_link, participant_for
from listbuilder.office.reports.services import keep_final_figures
from listbuilder.office.selections.acts import ACTS, act_on
from listbuilder.office.selections.creating import create_selection
from listbuilder.office.selections.people import link
from listbuilder.outcome.results.tasks import settle_when_ready
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.services.opening import order_opening
from tests.access.visits import walk
from tests.fixtures.lists import add_rule
from tests.fixtures.people import client_of, give_role, make_user
from tests.fixtures.selections import give_national_role
from tests.fixtures.verifiable import play_ceremony, publish_trackers
from tests.fixtures.votes import change, make_ready
from tests.fixtures.voting import Voter
from tests.office.across.helpers import give_rule
from tests.office.selections.helpers import send, url

pytestmark = pytest.mark.slow

REGIONS = ["North", "South", "East", "West"]
MEMBERS = "Member number,Name,Email,Region\n" + "".join(
    f"{number},Voter {number},{f'voter{number}@example.org' if number < 9 else ''},{region}\n"
    for number, region in enumerate(REGIONS * 3, 1)
)
# Who visits the addresses that begin so. Everybody visits the home page.
BEATS = {
    "officer": ("/selections/", "/elections/"),
    "trustee": ("/selections/",),
    "member": ("/vote/", "/stand/", "/lists/", "/selections/"),
}


class Played:
    """One selection, with `size` lists for everybody and twice as many regional ones."""

    def __init__(self, size, run_jobs):
        self.run_jobs = run_jobs
        self.officer = make_user(f"officer{size}", is_administrator=True)
        self.selection = create_selection(
            title="Assembly",
            creator=self.officer,
            column="region",
            values=REGIONS[: 2 * size],
            for_everybody=[f"National {number}" for number in range(size)],
        )
        run_jobs()
        for election in self.lists:
            change(election, one_officer_certifies=True, least_turnout=1)
            names = ["Ann Lee", f"Bo of {election.list_name}", "Cy Orr"]
            add_candidates(election=election, officer=self.officer, names=names)
            add_rule(election, self.officer, ["Ann Lee"], name="x", alternate=True, soft=True)
            election.questions.create(text="Why?", public=True, required=False)
            deputy = give_role(f"deputy{size}-{election.position}", election, "officer")
        anns = Candidate.objects.filter(name="Ann Lee").values_list("pk", flat=True)
        link(selection=self.selection, officer=self.officer, candidate_ids=list(anns))
        give_rule(self.selection, holders=["Cy Orr"])
        self.clients = {"officer": client_of(self.officer), "member": Client()}
        self.clients["deputy"] = client_of(deputy)
        for kind in "auditor", "observer":
            self.clients[kind] = client_of(
                give_national_role(f"{kind}{size}", self.selection, kind)
            )

    @property
    def lists(self):
        return list(self.selection.all_lists())

    def entry(self, election):
        return RollEntry.objects.of(election).earliest("pk")

    def act(self, name):
        ids = [election.pk for election in self.lists]
        act_on(selection=self.selection, officer=self.officer, act=ACTS[name], list_ids=ids)
        # SQLite cannot truncate its log inside the transaction that a test runs in.
        with mock.patch("listbuilder.vote.voting.services.opening.wipe"):
            self.run_jobs()

    def pages(self, *visitors):
        """Each request as a function, by its visitor and its route."""
        known = {"selection_id": self.selection.pk, "election_id": self.lists[0].pk, "place": 1}
        known["number"] = max(self.lists[0].versions.values_list("number", flat=True), default=1)
        found = {}
        for route, path in walk(get_resolver().url_patterns):
            wanted = re.findall(r"<(?:\w+:)?(\w+)>", path)
            if "unnamed" in route or not known.keys() >= set(wanted):
                continue
            address = reverse(route, kwargs={name: known[name] for name in wanted})
            for visitor in visitors or self.clients:
                on_beat = wanted and address.startswith(BEATS.get(visitor, ()))
                if on_beat or route in (
                    "home",
                    "selections:overview",
                    "office:overview",
                    "trustees:desk",
                ):
                    found[visitor, route] = lambda v=visitor, a=address: self.clients[v].get(a)
        return found

    def stages(self):
        """Yields the name of each stage with its requests, and then goes on to the next."""
        now, day, first = timezone.now(), timedelta(days=1), self.lists[0]
        for election in self.lists:
            Call.objects.create(election=election, opens_at=now - day, closes_at=now + day)
            participant = participant_for(entry=self.entry(election))
            Nomination.objects.create(participant=participant, name=participant.name)
        member = participant_for(entry=self.entry(first))
        self.clients["member"].get(
            urlsplit(issue_link(participant=member, sent_to=member.email)).path
        )
        sheet = "Name,List\n" + "".join(f"Ann Lee,{each.list_name}\n" for each in self.lists)
        yield (
            "nominating",
            self.pages()
            | {
                "spreadsheet": lambda: self.post("spreadsheet", names=sheet),
                "notice": lambda: self.post("notice", subject="S", text="T", preview="1"),
            },
        )
        Nomination.objects.filter(participant__election__in=self.lists).delete()
        Call.objects.filter(election__in=self.lists).delete()
        make_ready(first)
        yield "ready", {key: get for key, get in self.pages("officer").items() if "sel" in key[1]}

        self.act("open")
        for election in self.lists:
            Voter(self.entry(election)).vote([1, 2])
        voter = Voter(self.entry(first), self.clients["member"])
        yield (
            "open",
            self.pages()
            | {
                "link": lambda: voter.client.get(reverse("voting:link", args=[voter.code])),
                "receipt": lambda: voter.send(voter.review([2])),
            },
        )
        self.act("close")
        self.selection.lists.update(paper_rule="paper")
        yield "closed", self.pages()
        self.selection.lists.update(paper_rule=first.paper_rule)
        order_opening(election=self.lists[0], officer=self.officer)
        with mock.patch("listbuilder.vote.voting.services.opening.wipe"):
            self.run_jobs()
            settle_when_ready()
            self.run_jobs()
        yield "draft", self.pages()
        self.act("sign")
        yield "certified", {"publish": self.pages("officer")["officer", "selections:publish"]}
        self.act("publish")
        for election in self.lists:
            keep_final_figures(election)
        yield "published", self.pages()

    def verifiable_stages(self):
        self.selection.lists.update(key_holder="verifiable", least_turnout=None)
        for number in range(3):
            trustee = give_national_role(
                f"t{number}-{self.officer.name}", self.selection, "trustee"
            )
        self.clients["trustee"] = client_of(trustee)
        play_ceremony(self.lists[0])
        yield "ready", self.pages("officer", "trustee")
        self.act("open")
        Voter(self.entry(self.lists[0]), self.clients["member"])
        yield "open", self.pages("member", "trustee")
        self.act("close")
        publish_trackers(self.lists[0], self.run_jobs)
        yield "closed", self.pages("officer", "trustee")

    def post(self, name, **fields):
        return send(self.clients["officer"], url(name, self.selection), **fields)


def queries(request):
    made = []
    with connection.execute_wrapper(lambda execute, *query: made.append(1) or execute(*query)):
        return request().status_code, len(made)


@pytest.mark.parametrize(
    ("stages", "surely"),
    [
        (
            Played.stages,
            [("member", "selections:feed"), ("member", "nominations:stand"), "receipt"],
        ),
        (Played.verifiable_stages, [("trustee", "trustees:desk")]),
    ],
    ids=["sealed", "verifiable"],
)
def test_no_page_needs_more_queries_for_more_lists(
    stages, surely, import_members, run_jobs, monkeypatch
):
    monkeypatch.setattr("listbuilder.core.libsodium.is_there", lambda: True)
    import_members(MEMBERS)
    growing, shown = {}, set()
    small, large = (stages(Played(size, run_jobs)) for size in (1, 2))
    for (stage, with_three), (_stage, with_six) in zip(small, large, strict=True):
        for page in with_three:
            few = queries(with_three[page])
            if few[0] >= 400:
                continue
            many = queries(with_six[page])
            if few != many:  # Some pages remember what they have read once.
                few, many = queries(with_three[page]), queries(with_six[page])
            if few != many:
                growing[stage, page] = few, many
            if few[0] == 200:
                shown.add(page)
    assert growing == {}
    assert shown >= {
        ("officer", "across:overview"),
        ("officer", "office:overview"),
        ("member", "voting:ballots"),
        *surely,
    }
