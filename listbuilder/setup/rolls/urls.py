from django.urls import include, path

from listbuilder.setup.rolls.views import entries, fresh_link, mail, roll

app_name = "rolls"

of_an_election = [
    path("roll/", roll.roll_page, name="roll"),
    path("roll/choose/", roll.choose, name="choose"),
    path("roll/freeze/", roll.freeze, name="freeze"),
    path("roll/roll.xlsx", roll.download, name="download"),
    path("roll/add/", entries.add, name="add"),
    path("roll/<int:entry_id>/", entries.entry_page, name="entry"),
    path("roll/<int:entry_id>/address/", entries.correct, name="correct"),
    path("roll/<int:entry_id>/revoke/", entries.revoke, name="revoke"),
    path("roll/<int:entry_id>/invite/", entries.invite, name="invite"),
    path("mail/", mail.mail_page, name="mail"),
    path("mail/progress/", mail.progress, name="mail_progress"),
    path("mail/remind/", mail.remind, name="remind"),
    path("mail/resend/", mail.resend, name="resend"),
    path("fresh-link/", fresh_link.fresh_link, name="fresh_link"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("fresh-link/", fresh_link.fresh_link, name="fresh_link_any"),
]
