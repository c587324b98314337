from django.urls import include, path

from listbuilder.office.nominations import views

app_name = "nominations"

for_officers = [
    path("", views.nominations, name="list"),
    path("dates/", views.dates, name="dates"),
    path("end/", views.end, name="end"),
    path("mail/", views.mail, name="mail"),
    path("links/", views.links, name="links"),
    path("<uuid:nomination_id>/", views.review, name="review"),
]

for_members = [
    path("", views.mine, name="mine"),
    path("ask/", views.ask, name="ask_in"),
    path("leave/", views.leave, name="leave"),
    path("nomination/", views.stand, name="stand"),
    path("statement/", views.statement, name="statement"),
    path("second/<uuid:nomination_id>/", views.second, name="second"),
    path("withdraw/", views.withdraw, name="withdraw"),
    path("accept/", views.accept, name="accept"),
    path("lower/", views.lower, name="lower"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/nominations/", include(for_officers)),
    path("stand/", views.ask, name="ask"),
    path("stand/link/<token>/", views.link, name="link"),
    path("stand/<uuid:election_id>/", include(for_members)),
]
