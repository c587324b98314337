from django.urls import path

from listbuilder.outcome.comparisons import views

app_name = "comparisons"

urlpatterns = [
    path("elections/<uuid:election_id>/compare/", views.compare, name="compare"),
    path("elections/<uuid:election_id>/compare/start/", views.start, name="start"),
    path(
        "elections/<uuid:election_id>/compare/<slug:name>/<int:number>/",
        views.rounds,
        name="rounds",
    ),
]
