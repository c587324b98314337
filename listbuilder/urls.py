from django.urls import include, path

from listbuilder.hosting import views
from listbuilder.office.home import home

jobs = [
    path("<uuid:job_id>/", views.progress, name="progress"),
    path("<uuid:job_id>/cancel/", views.cancel, name="cancel"),
]

urlpatterns = [
    path("", include("listbuilder.vote.voting.urls")),  # first, since most requests are for these
    path("", home, name="home"),
    path("health/", views.health, name="health"),
    path("", include("listbuilder.party.accounts.urls")),
    path("", include("listbuilder.office.campaign.urls")),
    path("", include("listbuilder.office.nominations.urls")),
    path("", include("listbuilder.party.branding.urls")),
    path("", include("listbuilder.hosting.retention.urls")),
    path("", include("listbuilder.hosting.backups.urls")),
    path("", include("listbuilder.office.officers.urls")),
    path("", include("listbuilder.office.hall.urls")),
    path("", include("listbuilder.office.disputes.urls")),
    path("", include("listbuilder.office.reports.urls")),
    path("", include("listbuilder.office.selections.urls")),
    path("", include("listbuilder.office.across.urls")),
    path("", include("listbuilder.office.uploads.urls")),
    path("", include("listbuilder.outcome.audit.urls")),
    path("", include("listbuilder.vote.paper.urls")),
    path("", include("listbuilder.vote.verifiable.urls")),
    path("", include("listbuilder.vote.trustees.urls")),
    path("", include("listbuilder.outcome.comparisons.urls")),
    path("", include("listbuilder.outcome.results.urls")),
    path("", include("listbuilder.setup.balance.urls")),
    path("", include("listbuilder.setup.candidates.urls")),
    path("", include("listbuilder.setup.rolls.urls")),
    path("", include("listbuilder.party.members.urls")),
    path("jobs/", include((jobs, "jobs"))),
]
