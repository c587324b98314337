from django.urls import include, path

from listbuilder.office.officers.views import log, overview, people, provider, running, setup

app_name = "office"

of_an_election = [
    path("overview/", overview.overview, name="overview"),
    path("overview/rules/", setup.rules, name="rules"),
    path("overview/dates/", setup.dates, name="dates"),
    path("overview/open/", setup.review, name="review"),
    path("overview/delete/", setup.delete, name="delete"),
    path("overview/copy/", setup.copy, name="copy"),
    path("overview/close/", running.close, name="close"),
    path("overview/extend/", running.extend, name="extend"),
    path("candidates/<int:candidate_id>/withdraw/", running.withdraw, name="withdraw"),
    path("people/", people.people, name="people"),
    path("people/<int:role_id>/remove/", people.remove, name="remove_role"),
    path("people/<uuid:invitation_id>/cancel/", people.cancel_invitation, name="cancel_invitation"),
    path("log/", log.log, name="log"),
    path("log/download/", log.download, name="log_download"),
]

urlpatterns = [
    path("elections/new/", setup.create, name="create"),
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("join/<str:token>/", people.join, name="join"),
    path("sign-in/provider/", provider.leave, name="provider"),
    path("sign-in/provider/return/", provider.come_back, name="provider_return"),
    path("party/log/", log.party_log, name="party_log"),
    path("party/log/download/", log.party_download, name="party_log_download"),
]
