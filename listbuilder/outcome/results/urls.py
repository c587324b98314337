from django.urls import URLPattern, URLResolver, include, path

from listbuilder.outcome.results.views import how, lists, officers, places, website

app_name = "results"

# Mounted twice: for officers and auditors, and for the public.
version_pages = [
    path("", lists.version, name="list"),
    path("certificate/", lists.certificate, name="certificate"),
    path("ties/", lists.ties, name="ties"),
    path("declaration/", lists.declaration, name="declaration"),
    path("list.<slug:kind>", lists.export, name="export"),
    path("bundle.zip", lists.bundle, name="bundle"),
    path("ballots.blt", lists.ballots, name="ballots"),
    path("election.bel", lists.proofs, name="proofs"),
    path("search/", places.search, name="search"),
    path("places/<int:place>/", places.place, name="place"),
    path("<slug:stage>/<int:place>/", places.contest, name="contest"),
    path("<slug:stage>/<int:place>/rounds/", places.rounds, name="rounds"),
    path("<slug:stage>/<int:place>/rounds/<int:round>/<int:row>/", places.fractions, name="row"),
]

election_pages: list[URLPattern | URLResolver] = [
    path("", officers.current_list, name="list"),
    path("rules/", officers.choose_rules, name="rules"),
    path("start/", officers.start, name="start"),
    path("change/<uuid:version_id>/set-aside/", officers.set_aside, name="set_aside"),
    path("change/<uuid:version_id>/<slug:kind>/", officers.change, name="change"),
    path("<int:number>/sign/", officers.sign, name="sign"),
    path("<int:number>/publish/", officers.publish, name="publish"),
    path("<int:number>/mail/", officers.mail, name="mail"),
    path("<int:number>/", include((version_pages, "version")), {"public": False}),
]

urlpatterns = [
    path("how-the-count-works/", how.how, name="how"),
    path("how-the-count-works/in-detail/", how.in_detail, name="how_in_detail"),
    path("elections/<uuid:election_id>/list/", include(election_pages)),
    path("lists/", lists.index, name="index"),
    path("lists/<uuid:election_id>/", lists.latest, name="public"),
    path("lists/<uuid:election_id>/list.json", website.feed, name="feed"),
    path("lists/<uuid:election_id>/embed/", website.embed, name="embed"),
    path(
        "lists/<uuid:election_id>/<int:number>/",
        include((version_pages, "version"), namespace="published"),
        {"public": True},
    ),
]
