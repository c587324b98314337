from django.urls import path

from listbuilder.vote.voting.views import box, voters

app_name = "voting"

urlpatterns = [
    path("v/<str:token>/", voters.link, name="link"),
    path("vote/", voters.code, name="code"),
    path("vote/<uuid:election_id>/", voters.ballot, name="ballot"),
    path("vote/<uuid:election_id>/cast/", voters.cast, name="cast"),
    path("vote/<uuid:election_id>/ballots/", voters.ballots, name="ballots"),
    path("vote/<uuid:election_id>/leave/", voters.leave, name="leave"),
    path("vote/<uuid:election_id>/tracker/", voters.look_up, name="tracker"),
    path("elections/<uuid:election_id>/preview/", voters.preview, name="preview"),
    path("elections/<uuid:election_id>/key/", box.key, name="key"),
    path("elections/<uuid:election_id>/key/copy/", box.download, name="download_key"),
    path("elections/<uuid:election_id>/share/", box.share, name="share"),
    path("elections/<uuid:election_id>/share/collect/", box.collect, name="collect_share"),
    path("elections/<uuid:election_id>/box/", box.box, name="box"),
    path("elections/<uuid:election_id>/box/key/", box.restore, name="restore_key"),
    path("elections/<uuid:election_id>/box/remind/", box.remind, name="remind_trustees"),
    path("elections/<uuid:election_id>/box/open/", box.open_box, name="open_box"),
    path("elections/<uuid:election_id>/box/aside/<int:pk>/", box.set_aside, name="set_aside"),
]
