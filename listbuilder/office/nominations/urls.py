from django.urls import include, path

from listbuilder.office.nominations.views import members, officers

app_name = "nominations"

for_officers = [
    path("", officers.nominations, name="list"),
    path("dates/", officers.dates, name="dates"),
    path("end/", officers.end, name="end"),
    path("mail/", officers.mail, name="mail"),
    path("links/", officers.links, name="links"),
    path("<uuid:nomination_id>/", officers.review, name="review"),
]

for_members = [
    path("", members.mine, name="mine"),
    path("ask/", members.ask, name="ask_in"),
    path("leave/", members.leave, name="leave"),
    path("nomination/", members.stand, name="stand"),
    path("statement/", members.statement, name="statement"),
    path("second/<uuid:nomination_id>/", members.second, name="second"),
    path("withdraw/", members.withdraw, name="withdraw"),
    path("accept/", members.accept, name="accept"),
    path("lower/", members.lower, name="lower"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/nominations/", include(for_officers)),
    path("stand/", members.ask, name="ask"),
    path("stand/link/<token>/", members.link, name="link"),
    path("stand/<uuid:election_id>/", include(for_members)),
]
