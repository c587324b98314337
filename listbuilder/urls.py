from django.urls import include, path

from listbuilder import views

urlpatterns = [
    path("", include("listbuilder.voting.urls")),  # first, since most requests are for these
    path("", views.home, name="home"),
    path("health/", views.health, name="health"),
    path("", include("listbuilder.demo.urls")),
    path("", include("listbuilder.members.accounts.urls")),
    path("", include("listbuilder.nominations.urls")),
    path("", include("listbuilder.branding.urls")),
    path("", include("listbuilder.retention.urls")),
    path("", include("listbuilder.backups.urls")),
    path("", include("listbuilder.office.urls")),
    path("", include("listbuilder.hall.urls")),
    path("", include("listbuilder.uploads.urls")),
    path("", include("listbuilder.audit.urls")),
    path("", include("listbuilder.paper.urls")),
    path("", include("listbuilder.comparisons.urls")),
    path("", include("listbuilder.results.urls")),
    path("", include("listbuilder.balance.urls")),
    path("", include("listbuilder.candidates.urls")),
    path("", include("listbuilder.rolls.urls")),
    path("", include("listbuilder.members.urls")),
    path("", include("listbuilder.mail.urls")),
    path("", include("listbuilder.jobs.urls")),
]
