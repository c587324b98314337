import io
import zipfile

import pytest
from django.apps import apps
from django.db import connection
from django.urls import get_resolver, reverse
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import check_log
from listbuilder.party.members.services import current_register_id
from listbuilder.vote.voting.status import turnout
from tests.access.visits import walk
from tests.fixtures.backups import dump, verified
from tests.fixtures.people import client_of
from tests.history import MARK, History

# Models whose rows are about members. A whole purge must leave none of them.
PURGED = """
    elections.Invitation hall.Slip mail.Mail members.ImportProblem members.Member
    members.MemberImport members.Register nominations.Nomination nominations.Participant
    nominations.PersonalLink nominations.Second paper.PostalEnvelope rolls.Credential
    rolls.Bounce rolls.Notice
    rolls.Mailing rolls.Roll rolls.RollEntry voting.BadEnvelope
"""
# The search for the members' names covers what is left of these.
PARTLY_PURGED = "activity.Detail candidates.Photo jobs.Job"
# Deleted by the opening of the box, by the import, or by the clock within a day.
SHORT_LIVED = """
    disputes.Proposal jobs.Worker members.ImportChange members.ImportFile
    paper.Batch paper.Decision paper.Typing throttle.Failures
    uploads.BallotFile uploads.PackedBallots uploads.Piece uploads.Upload voting.Envelope
    verifiable.CastBallot verifiable.SigningCredential verifiable.TrusteeMessage
"""
ABOUT_ACCOUNTS = """
    accounts.RecoveryCode accounts.SecondFactor audit.Finding auth.Group auth.Permission
    accounts.UnprovedAddress verifiable.Keyholder
    elections.Role members.User results.Signature sessions.Session voting.Share
"""
ABOUT_THE_LIST = """
    balance.AcrossRule
    balance.BalanceRule balance.FixedPlace balance.Settings balance.Tag ballots.BallotSet
    candidates.Candidate comparisons.Comparison comparisons.MethodResult results.ListVersion
    candidates.Adviser candidates.Question candidates.Answer
    elections.StandingChange reports.DailyTotal reports.FinalFigures reports.Remarks
    results.VersionFiles results.StoredFigures results.StoredRound nominations.CopiedPromise
"""
ABOUT_NOBODY = """
    activity.Entry activity.Log backups.Restoration branding.Brand contenttypes.ContentType
    elections.Election hall.Screen mail.Server members.Party nominations.Call paper.Pile
    elections.Selection rolls.PlannedReminder
    design.SentForm retention.Policy voting.Box voting.Opening voting.SharedKey
    verifiable.Closing verifiable.Freeze verifiable.Key verifiable.Setup verifiable.Tally
"""


def test_every_model_is_either_purged_or_known_to_hold_nothing_about_members():
    """If a new model holds members' data, add it to retention/selectors.py, to tests/history.py
    and to PURGED. Otherwise add it to the group that says why it may stay."""
    groups = [PURGED, PARTLY_PURGED, SHORT_LIVED, ABOUT_ACCOUNTS, ABOUT_THE_LIST, ABOUT_NOBODY]
    assert {model._meta.label for model in apps.get_models()} == set(" ".join(groups).split())


def tables_that_name_members():
    return {name for name, rows in dump().items() if MARK in str(rows).lower()}


def empty(labels):
    return {label for label in labels.split() if not apps.get_model(label).objects.exists()}


@pytest.mark.django_db(transaction=True)
def test_no_member_is_left_in_the_database_and_the_lists_still_verify(run_jobs, client):
    history = History(run_jobs)
    elections = [history.postal_vote(), history.hall_vote()]
    assert empty(PURGED + PARTLY_PURGED) == set(), "The history must fill these."
    assert {"activity_detail", "candidates_photo", "mail_mail"} < tables_that_name_members()
    public = [reverse("results:public", args=[election.pk]) for election in elections]

    def what_stays():
        return [
            (turnout(election), election.versions.get().read_bundle(), client.get(url).text)
            for election, url in zip(elections, public, strict=True)
        ]

    before = what_stays()
    browser = client_of(history.officer)
    browser.post(reverse("retention:overview"), {"days": 0})
    preview = browser.get(reverse("retention:purge"))
    assert ("Lapsed members", 1) in preview.context["counts"]
    form = {
        "days": 0,
        "elections": [election.pk for election in preview.context["elections"]],
        "register": current_register_id(),
        "members_too": "on",
    }
    assertContains(browser.post(reverse("retention:purge"), form), "Tick the box")
    assert run_jobs() == []
    browser.post(reverse("retention:purge"), form | {"understood": "on"})
    assert [job.state for job in run_jobs()] == ["done"]

    assert tables_that_name_members() == set()
    assert empty(PURGED) == set(PURGED.split())
    if connection.vendor == "sqlite":
        for suffix in "", "-wal":
            with open(f"{connection.settings_dict['NAME']}{suffix}", "rb") as file:
                assert MARK.encode() not in file.read().lower()
    for election in elections:
        election.refresh_from_db()
        bundle = zipfile.ZipFile(io.BytesIO(verified(election.versions.get()).read_bundle()))
        assert not any(MARK.encode() in bundle.read(name).lower() for name in bundle.namelist())
        assert Entry.objects.filter(log=election.pk).last().event == "election_purged"
    assert what_stays() == before
    assert check_log(election_id=PARTY_LOG)
    said = "Elections: 2. Entries on their rolls: 15. Members: 8."
    assertContains(browser.get(reverse("retention:overview")), said)

    for name, path in walk(get_resolver().url_patterns):
        if path.count("<") == 1 and "<uuid:election_id>" in path:
            election = elections[name.startswith("hall:")]
            assert browser.get(reverse(name, args=[election.pk])).status_code < 500
