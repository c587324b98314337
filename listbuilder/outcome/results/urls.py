from django.urls import URLPattern, URLResolver, include, path

from listbuilder.outcome.results.views import (
    certifying,
    changes,
    counting,
    downloads,
    how,
    lists,
    places,
    public,
    rounds,
)

app_name = "results"

# Mounted twice: for officers and auditors, and for the public.
version_pages = [
    path("", lists.version, name="list"),
    path("certificate/", lists.certificate, name="certificate"),
    path("ties/", lists.ties, name="ties"),
    path("declaration/", lists.declaration, name="declaration"),
    path("list.<slug:kind>", downloads.export, name="export"),
    path("bundle.zip", downloads.bundle, name="bundle"),
    path("ballots.blt", downloads.ballots, name="ballots"),
    path("search/", places.search, name="search"),
    path("places/<int:place>/", places.place, name="place"),
    path("<slug:stage>/<int:place>/", places.contest, name="contest"),
    path("<slug:stage>/<int:place>/rounds/", rounds.rounds, name="rounds"),
    path("<slug:stage>/<int:place>/rounds/<int:round>/<int:row>/", rounds.fractions, name="row"),
]

election_pages: list[URLPattern | URLResolver] = [
    path("", counting.current_list, name="list"),
    path("rules/", counting.choose_rules, name="rules"),
    path("start/", counting.start, name="start"),
    path("change/<uuid:version_id>/set-aside/", changes.set_aside, name="set_aside"),
    path("change/<uuid:version_id>/<slug:kind>/", changes.change, name="change"),
    path("<int:number>/sign/", certifying.sign, name="sign"),
    path("<int:number>/publish/", certifying.publish, name="publish"),
    path("<int:number>/mail/", certifying.mail, name="mail"),
    path("<int:number>/", include((version_pages, "version")), {"public": False}),
]

urlpatterns = [
    path("how-the-count-works/", how.how, name="how"),
    path("elections/<uuid:election_id>/list/", include(election_pages)),
    path("lists/", public.index, name="index"),
    path("lists/<uuid:election_id>/", public.latest, name="public"),
    path(
        "lists/<uuid:election_id>/<int:number>/",
        include((version_pages, "version"), namespace="published"),
        {"public": True},
    ),
]
