from django.urls import include, path

from listbuilder.office.officers.views import acts, overview, people

app_name = "office"

of_an_election = [
    path("overview/", overview.overview, name="overview"),
    path("overview/rules/", acts.rules, name="rules"),
    path("overview/dates/", acts.dates, name="dates"),
    path("overview/open/", acts.review, name="review"),
    path("overview/delete/", acts.delete, name="delete"),
    path("overview/copy/", acts.copy, name="copy"),
    path("overview/close/", acts.close, name="close"),
    path("overview/extend/", acts.extend, name="extend"),
    path("candidates/<int:candidate_id>/withdraw/", acts.withdraw, name="withdraw"),
    path("people/", people.people, name="people"),
    path("people/<int:role_id>/remove/", people.remove, name="remove_role"),
    path("people/<uuid:invitation_id>/cancel/", people.cancel_invitation, name="cancel_invitation"),
    path("log/", overview.log, name="log"),
    path("log/download/", overview.log_download, name="log_download"),
]

urlpatterns = [
    path("elections/new/", acts.create, name="create"),
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("join/<str:token>/", people.join, name="join"),
    path("sign-in/provider/", people.provider, name="provider"),
    path("sign-in/provider/return/", people.provider_return, name="provider_return"),
    path("party/log/", overview.party_log, name="party_log"),
    path("party/log/download/", overview.party_log_download, name="party_log_download"),
]
