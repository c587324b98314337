from django.urls import include, path

from listbuilder.results.views import counting, how, lists, places, rounds

app_name = "results"

# Mounted twice: for officers and auditors, and for the public.
version_pages = [
    path("", lists.version, name="list"),
    path("certificate/", lists.certificate, name="certificate"),
    path("ties/", lists.ties, name="ties"),
    path("search/", places.search, name="search"),
    path("places/<int:place>/", places.place, name="place"),
    path("<slug:stage>/<int:place>/", places.contest, name="contest"),
    path("<slug:stage>/<int:place>/rounds/", rounds.rounds, name="rounds"),
    path("<slug:stage>/<int:place>/rounds/<int:round>/<int:row>/", rounds.fractions, name="row"),
]

urlpatterns = [
    path("how-the-count-works/", how.how, name="how"),
    path("elections/<uuid:election_id>/list/", counting.current_list, name="list"),
    path("elections/<uuid:election_id>/list/rules/", counting.choose_rules, name="rules"),
    path("elections/<uuid:election_id>/list/start/", counting.start, name="start"),
    path(
        "elections/<uuid:election_id>/list/<int:number>/",
        include((version_pages, "version")),
        {"public": False},
    ),
    path(
        "lists/<uuid:election_id>/<int:number>/",
        include((version_pages, "version"), namespace="published"),
        {"public": True},
    ),
]
