from django.urls import path

from listbuilder.vote.voting.views import box, entering, key, share, tracker, vote

app_name = "voting"

urlpatterns = [
    path("v/<str:token>/", entering.link, name="link"),
    path("vote/", entering.code, name="code"),
    path("vote/<uuid:election_id>/", vote.ballot, name="ballot"),
    path("vote/<uuid:election_id>/cast/", vote.cast, name="cast"),
    path("vote/<uuid:election_id>/leave/", entering.leave, name="leave"),
    path("vote/<uuid:election_id>/tracker/", tracker.look_up, name="tracker"),
    path("elections/<uuid:election_id>/preview/", vote.preview, name="preview"),
    path("elections/<uuid:election_id>/key/", key.key, name="key"),
    path("elections/<uuid:election_id>/key/copy/", key.download, name="download_key"),
    path("elections/<uuid:election_id>/share/", share.share, name="share"),
    path("elections/<uuid:election_id>/share/collect/", share.collect, name="collect_share"),
    path("elections/<uuid:election_id>/box/", box.box, name="box"),
    path("elections/<uuid:election_id>/box/key/", box.restore, name="restore_key"),
    path("elections/<uuid:election_id>/box/remind/", box.remind, name="remind_trustees"),
    path("elections/<uuid:election_id>/box/open/", box.open_box, name="open_box"),
    path("elections/<uuid:election_id>/box/aside/<int:pk>/", box.set_aside, name="set_aside"),
]
