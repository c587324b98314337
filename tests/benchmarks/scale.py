"""Measures how the work grows with the roll: `python -m tests.benchmarks.scale [SMALL LARGE]`.

Not a test. Each size gets a new process and a new database, on TEST_DATABASE_URL if that is set.
It fails if anything grows half again as fast as the roll.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from random import Random

SIZES = (12_000, 120_000)
CANDIDATES = 50
MAILS = 200  # in batches of 50, of which the quickest counts
TOLERANCE = 1.5


def compare(small, large):
    command = [sys.executable, "-m", "tests.benchmarks.scale"]
    few, many = (json.loads(subprocess.check_output([*command, str(n)])) for n in (small, large))
    print(f"{'Seconds':44}{small:10,}{large:10,}    growth")
    too_fast = []
    for work in few:
        print(f"{work:44}{few[work]:10.3f}{many[work]:10.3f}{many[work] / few[work]:10.1f}")
        # A fixed number of mails must cost the same on any roll.
        allowed = 1 if work.startswith("Send") else large / small
        if many[work] / few[work] > allowed * TOLERANCE:
            too_fast.append(work)
    if too_fast:
        sys.exit(f"These grow faster than the roll: {', '.join(too_fast)}")


@contextmanager
def throwaway_database():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    import django
    from django.conf import settings
    from django.test.utils import setup_databases, setup_test_environment, teardown_databases

    django.setup()
    setup_test_environment()
    settings.EMAIL_RATE = 10**9
    databases = setup_databases(verbosity=0, interactive=False, serialized_aliases=())
    try:
        yield
    finally:
        teardown_databases(databases, verbosity=0)


def measure(size):
    from django.urls import reverse

    from listbuilder.core.jobs.models import Job
    from listbuilder.core.jobs.running import Run
    from listbuilder.core.mail.models import Mail
    from listbuilder.office.officers.services import close_voting, open_voting
    from listbuilder.setup.candidates.services import add_candidates
    from listbuilder.setup.elections.services import create_election
    from listbuilder.setup.rolls.models import Eligibility
    from listbuilder.setup.rolls.services.drawing import choose_roll
    from listbuilder.vote.voting.models import Opening
    from listbuilder.vote.voting.services.opening import order_opening
    from tests.fixtures.members import start_importing
    from tests.fixtures.people import client_of, make_user
    from tests.fixtures.votes import make_server_key

    seconds = {}

    @contextmanager
    def timing(work):
        started = time.perf_counter()
        yield
        seconds[work] = min(time.perf_counter() - started, seconds.get(work, float("inf")))

    def run(handler):
        job = Job.objects.get(handler=handler, state=Job.State.QUEUED)
        Run.claim(job.pk, "benchmark").execute()
        job.refresh_from_db()
        assert job.state == Job.State.DONE, job.failure_text

    def send_mails(work):
        sent = Mail.objects.filter(state=Mail.State.SENT)
        before = sent.count()
        for _batch in range(MAILS // 50):
            with timing(work):
                run("mail.send")
        assert sent.count() - before == MAILS

    officer = make_user("officer", is_administrator=True)
    election = create_election(title="Made up", source="vote", creator=officer)
    names = [f"Candidate {number}" for number in range(CANDIDATES)]
    add_candidates(election=election, officer=officer, names=names)
    make_server_key(election)
    rows = (f"{n},Member {n},member{n}@example.org\n" for n in range(size))
    file = "Member number,Name,Email\n" + "".join(rows)

    with timing("Import the members"):
        start_importing(file).execute()
    with timing("Draw the roll"):
        choose_roll(election=election, selection=Eligibility(), officer=officer)
        run("rolls.draw")
    with timing("Open voting and queue the invitations"):
        open_voting(election=election, officer=officer)
        run("rolls.queue_mailing")
    send_mails("Send 50 mails, as the mailing starts")
    last = Mail.objects.latest("pk").pk
    Mail.objects.filter(pk__lte=last - MAILS - 1).update(state=Mail.State.SENT)
    send_mails("Send 50 mails, as it ends")

    fill_the_box(election)
    client, roll = client_of(officer), reverse("rolls:roll", args=[election.pk])
    pages = {
        "Page: the members": reverse("members:list"),
        "Page: the roll, first": roll,
        "Page: the roll, last": f"{roll}?page={size}",
        "Page: the roll, searched": f"{roll}?q=member{size - 1}",
        "Page: the roll, those who have voted": f"{roll}?show=voted",
        "Page: the mailing": reverse("rolls:mail", args=[election.pk]),
        "Page: the turnout": reverse("office:overview", args=[election.pk]),
    }
    for work, url in [*pages.items()] * 3:
        with timing(work):
            assert client.get(url).status_code == 200

    close_voting(election=election, officer=officer)
    with timing("Open the box"):
        order_opening(election=election, officer=officer)
        run("voting.open_box")
    assert Opening.objects.get().ballots == size
    return seconds


def fill_the_box(election):
    from listbuilder.setup.rolls.models import RollEntry
    from listbuilder.vote.voting import sealing
    from listbuilder.vote.voting.models import Box, Envelope

    chance, key = Random(1), bytes(Box.objects.get().public_key)
    entries = RollEntry.objects.of(election)

    def envelope(entry):
        ranking = chance.sample(range(1, CANDIDATES + 1), chance.randint(1, CANDIDATES))
        ballot = sealing.Ballot(tuple(ranking), sealing.tracker_of("made up", str(entry)))
        sealed = sealing.seal(ballot, owner=str(entry), candidates=CANDIDATES, public_key=key)
        return Envelope(entry_id=entry, sealed=sealed, marks=sealing.mark_of("made up", ranking))

    Envelope.objects.bulk_create(map(envelope, entries.values_list("pk", flat=True)), 2000)
    entries.update(has_voted=True)


if __name__ == "__main__":
    sizes = [int(argument) for argument in sys.argv[1:]] or SIZES
    if len(sizes) == 2:
        compare(*sizes)
    else:
        with throwaway_database():
            print(json.dumps(measure(*sizes)))
