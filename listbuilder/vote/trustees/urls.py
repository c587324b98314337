from django.urls import path

from listbuilder.vote.trustees.views import desk, officers

app_name = "trustees"

urlpatterns = [
    path("elections/<uuid:election_id>/key/verifiable/", officers.key, name="key"),
    path("elections/<uuid:election_id>/box/verifiable/", officers.box, name="box"),
    path("elections/<uuid:election_id>/box/verifiable/remind/", officers.remind, name="remind"),
    path("elections/<uuid:election_id>/share/verifiable/", desk.desk, name="desk"),
    path("elections/<uuid:election_id>/share/verifiable/file/", desk.as_file, name="as_file"),
    path("trustee/<str:token>/", desk.state, name="state"),
    path("trustee/<str:token>/key/", desk.key_message, name="key_message"),
    path("trustee/<str:token>/confirm/", desk.confirm, name="confirm"),
    path("trustee/<str:token>/<uuid:list_id>/", desk.box, name="archive"),
]
