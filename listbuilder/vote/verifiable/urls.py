from django.urls import path

from listbuilder.vote.verifiable.views import trackers

app_name = "verifiable"

urlpatterns = [
    path("vote/<uuid:election_id>/proofs/", trackers.account, name="account"),
    path("vote/<uuid:election_id>/trackers.txt", trackers.in_the_box, name="trackers"),
    path("vote/<uuid:election_id>/left-out.txt", trackers.left_out, name="left_out"),
    path("elections/<uuid:election_id>/box/trackers/", trackers.publish, name="publish_trackers"),
]
