from django.urls import include, path
from django.views.decorators.http import require_safe

from listbuilder.office.selections.acts import ACTS
from listbuilder.office.selections.views import (
    acts,
    balance,
    key,
    overview,
    people,
    public,
    settings,
)

app_name = "selections"

of_a_selection = [
    path("", require_safe(public.or_public_page(overview.overview)), name="overview"),
    path("public/", public.page, name="public"),
    path("list.json", public.feed, name="feed"),
    path("lists/new/", overview.add_lists, name="add_lists"),
    *(path(f"{name}/", acts.act, {"name": name}, name=name) for name in ACTS),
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
    path("key/", key.key, name="key"),
    path("key/copy/", key.download, name="download_key"),
    path("share/", key.share, name="share"),
    path("share/collect/", key.collect, name="collect_share"),
    path("box/", key.boxes, name="box"),
    path("box/key/", key.restore, name="restore_key"),
    path("box/remind/", key.remind, name="remind_trustees"),
    path("box/open/", key.open_boxes, name="open_box"),
    path("box/without/<uuid:list_id>/", key.leave_out, name="leave_out"),
]

urlpatterns = [
    path("selections/new/", overview.create, name="create"),
    path("selections/<uuid:selection_id>/", include(of_a_selection)),
]
