from datetime import timedelta

import pytest
from django.db.models.functions import Now
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.core.activity.models import Entry
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue


@pytest.fixture
def job(election):
    return enqueue("probe.store", queue=Queue.COUNTS, election_id=election.pk)


def poll(client, job):
    return client.get(reverse("jobs:progress", args=[job.pk]))


def press_cancel(client, job, back="/somewhere/"):
    return client.post(reverse("jobs:cancel", args=[job.pk]), {"next": back})


def test_progress_is_shown_until_the_job_ends(auditor_client, job):
    run = Run.claim(job.pk, "worker")
    run.progress(3000, 12000, "Counting place 4")
    response = poll(auditor_client, job)
    assertContains(response, "Counting place 4")
    assertContains(response, 'value="3000" max="12000"')

    with run.finishing():
        pass
    assert poll(auditor_client, job)["HX-Refresh"] == "true"


def test_a_missing_worker_is_said_plainly(officer_client, client, job):
    assert client.get("/health/").json()["jobs"] == "ok"
    Job.objects.update(due_at=Now() - timedelta(minutes=1))

    assertContains(poll(officer_client, job), "No worker is running")
    assert client.get("/health/").json()["jobs"] == "stuck"


def test_an_officer_cancels_on_the_record_and_only_once(officer_client, job):
    assert press_cancel(officer_client, job).url == "/somewhere/"
    assert press_cancel(officer_client, job, back="//example.org/").url == "/"

    assert Job.objects.get().state == "cancelled"
    assert Entry.objects.filter(event="job_cancelled").count() == 1


@pytest.mark.parametrize(
    ("who", "watching", "cancelling"),
    [
        ("auditor_client", 200, 403),
        ("trustee_client", 404, 403),
        ("outsider_client", 404, 404),
        ("administrator_client", 404, 404),
    ],
)
def test_nobody_else_cancels(request, job, who, watching, cancelling):
    client = request.getfixturevalue(who)
    assert poll(client, job).status_code == watching
    assert press_cancel(client, job).status_code == cancelling
    assert Job.objects.get().state == "queued"


def test_a_visitor_who_is_signed_out_learns_nothing(client, job):
    assert poll(client, job).content == b""
    assert press_cancel(client, job).status_code == 403
