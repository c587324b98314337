from django.urls import include, path

from listbuilder.vote.paper.views import batches, envelopes, overview, printing, typing

app_name = "paper"

of_an_election = [
    path("", overview.overview, name="overview"),
    path("letters/", printing.letters, name="letters"),
    path("ballot-paper/", printing.ballot_paper, name="ballot_paper"),
    path("envelopes/", envelopes.desk, name="desk"),
    path("envelopes/<int:entry_id>/", envelopes.envelope, name="envelope"),
    path("opening/", envelopes.set_aside, name="set_aside"),
    path("opening/open/", envelopes.open_envelopes, name="open_envelopes"),
    path("empty/", overview.empty, name="empty"),
    path("batches/new/", batches.new, name="new_batch"),
    path("batches/upload/", batches.upload, name="upload"),
    path("batches/<int:number>/", batches.batch, name="batch"),
    path("batches/<int:number>/accept/", batches.accept, name="accept"),
    path("batches/<int:number>/delete/", batches.delete, name="delete"),
    path("batches/<int:number>/discard/", batches.discard, name="discard"),
    path("batches/<int:number>/type/", typing.type_paper, name="type"),
    path("batches/<int:number>/finish/", typing.finish, name="finish"),
    path("batches/<int:number>/papers/<int:paper>/", typing.settle, name="settle"),
]

urlpatterns = [path("elections/<uuid:election_id>/paper/", include(of_an_election))]
