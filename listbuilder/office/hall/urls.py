from django.urls import include, path

from listbuilder.office.hall.views import confirmation, creating, desk, screen

app_name = "hall"

of_an_election = [
    path("hall/", screen.home, name="home"),
    path("hall/reveal/", screen.reveal, name="reveal"),
    path("hall/new-link/", screen.renew_link, name="renew_link"),
    path("desk/", desk.desk, name="desk"),
    path("desk/add/", desk.add, name="add"),
    path("desk/slips/", desk.awaited_slips, name="awaited_slips"),
    path("desk/<int:entry_id>/", desk.delegate, name="delegate"),
    path("desk/<int:entry_id>/check-in/", desk.check_in, name="check_in"),
    path("list/<int:number>/confirmation/", confirmation.confirmation, name="confirmation"),
]

urlpatterns = [
    path("elections/new/hall/", creating.create, name="create"),
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("screen/<uuid:election_id>/<str:key>/", screen.screen, name="screen"),
]
