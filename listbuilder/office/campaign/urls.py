from django.urls import include, path

from listbuilder.office.campaign.views import officers, readers

app_name = "campaign"

for_officers = [
    path("campaign/", officers.home, name="home"),
    path("campaign/questions/add/", officers.add_question, name="add_question"),
    path(
        "campaign/questions/<int:question_id>/remove/",
        officers.remove_question,
        name="remove_question",
    ),
    path("campaign/answers/", officers.answers, name="answers"),
    path("campaign/advice/", officers.advice, name="advice"),
    path("spreadsheet/", officers.spreadsheet, name="spreadsheet"),
    path("<int:candidate_id>/take-down/", officers.take_down, name="take_down"),
]

for_readers = [
    path("", readers.booklet, name="booklet"),
    path("<int:candidate_id>/", readers.candidate, name="candidate"),
    path("link/<token>/", readers.link, name="link"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/candidates/", include(for_officers)),
    path("lists/<uuid:election_id>/candidates/", include(for_readers)),
    path("vote/<uuid:election_id>/candidates/", readers.enter, name="enter"),
]
