"""A made-up party that has used most of what listbuilder can do, through its services.

The purge is tested on it, and the samples of the stored formats are made from it.
"""

from datetime import timedelta
from io import BytesIO

from django.utils import timezone
from PIL import Image

from listbuilder.office.hall.services import check_in
from listbuilder.office.nominations.selectors import nomination_of
from listbuilder.office.nominations.services import linking, nominating
from listbuilder.office.nominations.services.linking import issue_link
from listbuilder.office.officers.services import close_voting, open_voting
from listbuilder.outcome.results.certifying import mail_result, publish, sign
from listbuilder.party.accounts.services import request_password_link
from listbuilder.party.members.models import Party, User
from listbuilder.setup.candidates.services import add_candidates
from listbuilder.setup.elections.models import Election, Role
from listbuilder.setup.elections.services import create_election, invite
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services import bounces, changes, messages
from listbuilder.setup.rolls.services.drawing import choose_roll
from listbuilder.vote.paper.services import check_off
from listbuilder.vote.voting.models import BadEnvelope, Envelope
from listbuilder.vote.voting.services.opening import order_opening, set_aside
from tests.fixtures.lists import add_rule
from tests.fixtures.members import start_importing
from tests.fixtures.paper import open_the_envelopes, typed_twice
from tests.fixtures.votes import NAMES, change, make_server_key
from tests.fixtures.voting import Voter

# Every name, number, address and street of a member holds this, and nothing else does.
MARK = "zyzzx"


def members_file(count):
    rows = (
        f"{MARK}{n},Member {MARK.title()}{n},{MARK}{n}@example.org,{n} {MARK.title()} Street"
        for n in range(1, count + 1)
    )
    doubled = f"{MARK}99,{MARK} One,,\n{MARK}99,{MARK} Two,,"
    return "\n".join(["Member number,Name,Email,Street", *rows, doubled])


def entries_of(election):
    return list(RollEntry.objects.of(election).order_by("pk"))


class History:
    def __init__(self, run_jobs):
        self.run_jobs = run_jobs
        Party.objects.get_or_create(name="Example Party")
        self.officer = self.account("officer", is_administrator=True)
        self.second = self.account("second")
        request_password_link(email=self.second.email)
        for count in 8, 7:  # The eighth lapses.
            start_importing(members_file(count), lapse=True).execute()
            run_jobs()

    def account(self, name, **fields):
        return User.objects.create_user(email=f"{name}@example.org", name=name.title(), **fields)

    def new_vote(self, title, **rules):
        election = create_election(title=title, source=Election.Source.VOTE, creator=self.officer)
        change(election, **rules)
        Role.objects.create(election=election, user=self.second, kind=Role.Kind.OFFICER)
        add_candidates(election=election, officer=self.officer, names=NAMES)
        choose_roll(election=election, selection=Eligibility(), officer=self.officer)
        self.run_jobs()
        return election

    def open(self, election):
        open_voting(election=election, officer=self.officer)
        self.run_jobs()

    def open_the_box(self, election):
        order_opening(election=election, officer=self.officer)
        self.run_jobs()

    def publish(self, election):
        version = election.versions.get()
        for officer in self.officer, self.second:
            sign(version=version, officer=officer, fingerprint=version.fingerprint)
        publish(version=version, officer=self.officer)
        election.refresh_from_db()
        return election

    def postal_vote(self):
        """Published, after nominations, changes to the roll, a paper and a damaged envelope."""
        election = self.new_vote("Postal vote", paper_rule="paper")
        act = {"election": election, "officer": self.officer}
        add_rule(election, self.officer, NAMES[:2], name="Youth", public=True, alternate=True)
        self.nominate(election)
        invite(**act, email=f"{MARK}1@example.org", kind=Role.Kind.AUDITOR)
        make_server_key(election)
        self.open(election)
        reason = f"{MARK} telephoned."
        late = {"number": f"{MARK}50", "name": f"Late {MARK}", "email": f"{MARK}50@example.org"}
        changes.add_entry(**act, **late, reason=reason)
        entries = entries_of(election)
        messages.change_texts(**act, contact="", invitation_text=reason, reminder_text=reason)
        messages.send_notice(**act, subject="News", text=reason)
        bounces.import_bounces(**act, reasons={entries[0].email: "No such user"})
        changes.correct_address(
            entry=entries[0], email=f"{MARK}@example.com", reason=reason, officer=self.officer
        )
        for entry, ranking in zip(entries, [[1, 2], [3, 1], [3, 4, 5], [2]], strict=False):
            Voter(entry).vote(ranking)
        Envelope.objects.filter(entry=entries[3]).update(sealed=b"damaged")
        check_off(entry=entries[4], actor=self.officer)
        close_voting(**act)
        open_the_envelopes(election, self.officer)
        typed_twice(election, [self.officer, self.second], ["A B"])
        self.open_the_box(election)
        for officer in self.officer, self.second:
            set_aside(election=election, officer=officer, envelope=BadEnvelope.objects.get())
        self.open_the_box(election)
        self.publish(election)
        mail_result(version=election.versions.get(), officer=self.officer)
        self.run_jobs()
        return election

    def nominate(self, election):
        """A member stands and is seconded, and an officer refuses them."""
        act = {"election": election, "officer": self.officer}
        tomorrow = timezone.now() + timedelta(days=1)
        nominating.set_call(**act, opens_at=None, closes_at=tomorrow, seconders=1)
        nominee, seconder = (linking.participant_for(entry=e) for e in entries_of(election)[:2])
        issue_link(participant=nominee, sent_to=nominee.email)
        photo = BytesIO()
        Image.new("RGB", (8, 8), "teal").save(photo, "JPEG", comment=MARK)
        nominating.stand(
            participant=nominee,
            name=nominee.name,
            statement=f"{MARK} for the trees.",
            tag_ids=[election.tags.get().pk],
            portrait=photo.getvalue(),
        )
        nomination = nomination_of(nominee)
        nominating.second(participant=seconder, nomination=nomination)
        nominating.refuse(
            nomination=nomination,
            officer=self.officer,
            revision=nomination.revision,
            reason=f"{MARK} joined too late.",
        )
        nominating.end_call(**act, reason="Time is up.")

    def hall_vote(self):
        election = self.new_vote("Hall vote", in_hall=True)
        make_server_key(election)
        self.open(election)
        for entry in entries_of(election)[:3]:
            check_in(election=election, entry_id=entry.pk, actor=self.officer)
            Voter(entry).vote([2, 1])
        close_voting(election=election, officer=self.officer)
        self.open_the_box(election)
        return self.publish(election)
