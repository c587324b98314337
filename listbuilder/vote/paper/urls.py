from django.urls import include, path

from listbuilder.vote.paper.views import batches, post

app_name = "paper"

of_an_election = [
    path("", post.overview, name="overview"),
    path("letters/", post.letters, name="letters"),
    path("ballot-paper/", post.ballot_paper, name="ballot_paper"),
    path("envelopes/", post.desk, name="desk"),
    path("envelopes/<int:entry_id>/", post.envelope, name="envelope"),
    path("opening/", post.set_aside, name="set_aside"),
    path("opening/open/", post.open_envelopes, name="open_envelopes"),
    path("empty/", post.empty, name="empty"),
    path("batches/new/", batches.new, name="new_batch"),
    path("batches/upload/", batches.upload, name="upload"),
    path("batches/<int:number>/", batches.batch, name="batch"),
    path("batches/<int:number>/accept/", batches.accept, name="accept"),
    path("batches/<int:number>/delete/", batches.delete, name="delete"),
    path("batches/<int:number>/discard/", batches.discard, name="discard"),
    path("batches/<int:number>/type/", batches.type_paper, name="type"),
    path("batches/<int:number>/finish/", batches.finish, name="finish"),
    path("batches/<int:number>/papers/<int:paper>/", batches.settle, name="settle"),
]

urlpatterns = [path("elections/<uuid:election_id>/paper/", include(of_an_election))]
