from django.urls import include, path

from listbuilder.setup.candidates import views

app_name = "candidates"

of_an_election = [
    path("", views.candidates, name="list"),
    path("<int:candidate_id>/", views.edit, name="edit"),
    path("<int:candidate_id>/remove/", views.remove, name="remove"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/candidates/", include(of_an_election)),
    path("photos/<uuid:photo_id>.jpg", views.photo, name="photo"),
]
