from django.urls import include, path

from listbuilder.office.hall import views

app_name = "hall"

of_an_election = [
    path("hall/", views.home, name="home"),
    path("hall/reveal/", views.reveal, name="reveal"),
    path("hall/new-link/", views.renew_link, name="renew_link"),
    path("desk/", views.desk, name="desk"),
    path("desk/add/", views.add, name="add"),
    path("desk/slips/", views.awaited_slips, name="awaited_slips"),
    path("desk/<int:entry_id>/", views.delegate, name="delegate"),
    path("desk/<int:entry_id>/check-in/", views.check_in, name="check_in"),
    path("list/<int:number>/confirmation/", views.confirmation, name="confirmation"),
]

urlpatterns = [
    path("elections/new/hall/", views.create, name="create"),
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("screen/<uuid:election_id>/<str:key>/", views.screen, name="screen"),
]
