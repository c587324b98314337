from django.urls import include, path

from listbuilder.office.selections.acts import ACTS
from listbuilder.office.selections.views import balance, overview, people, settings

app_name = "selections"

of_a_selection = [
    path("", overview.overview, name="overview"),
    path("lists/new/", overview.add_lists, name="add_lists"),
    *(path(f"{name}/", overview.act, {"name": name}, name=name) for name in ACTS),
    path("rules/", settings.rules, name="rules"),
    path("dates/", settings.dates, name="dates"),
    path("roll/", settings.roll, name="roll"),
    path("texts/", settings.texts, name="texts"),
    path("questions/", settings.questions, name="questions"),
    path("questions/remove/", settings.remove_question, name="remove_question"),
    path("nominations/", settings.nominations, name="nominations"),
    path("nominations/dates/", settings.call, name="call"),
    path("nominations/mail/", settings.mail_call, name="mail_call"),
    path("nominations/end/", settings.end_call, name="end_call"),
    path("balance/", balance.balance, name="balance"),
    path("balance/settings/", balance.settings, name="balance_settings"),
    path("balance/rules/new/<slug:shape>/", balance.rule, name="new_rule"),
    path("balance/rules/<int:number>/", balance.rule, name="rule"),
    path("balance/tag/", balance.tag, name="tag"),
    path("candidates/", people.candidates, name="candidates"),
    path("candidates/spreadsheet/", people.spreadsheet, name="spreadsheet"),
    path("candidates/persons/", people.persons, name="persons"),
    path("people/", people.people, name="people"),
    path("people/<uuid:invitation_id>/cancel/", people.cancel_invitation, name="cancel_invitation"),
]

urlpatterns = [
    path("selections/new/", overview.create, name="create"),
    path("selections/<uuid:selection_id>/", include(of_a_selection)),
]
