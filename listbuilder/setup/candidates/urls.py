from django.urls import include, path

from listbuilder.setup.candidates.views import entering, photo

app_name = "candidates"

of_an_election = [
    path("", entering.candidates, name="list"),
    path("<int:candidate_id>/", entering.edit, name="edit"),
    path("<int:candidate_id>/remove/", entering.remove, name="remove"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/candidates/", include(of_an_election)),
    path("photos/<uuid:photo_id>.jpg", photo.photo, name="photo"),
]
