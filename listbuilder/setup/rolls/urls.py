from django.urls import include, path

from listbuilder.setup.rolls import help_desk_views, message_views, views

app_name = "rolls"

of_an_election = [
    path("roll/", views.roll_page, name="roll"),
    path("roll/choose/", views.choose, name="choose"),
    path("roll/freeze/", views.freeze, name="freeze"),
    path("roll/roll.xlsx", views.download, name="download"),
    path("roll/add/", views.add, name="add"),
    path("roll/<int:entry_id>/", views.entry_page, name="entry"),
    path("roll/<int:entry_id>/address/", views.correct, name="correct"),
    path("roll/<int:entry_id>/revoke/", views.revoke, name="revoke"),
    path("roll/<int:entry_id>/invite/", views.invite, name="invite"),
    path("mail/", views.mail_page, name="mail"),
    path("mail/progress/", views.progress, name="mail_progress"),
    path("mail/remind/", views.remind, name="remind"),
    path("mail/resend/", views.resend, name="resend"),
    path("mail/texts/", message_views.texts, name="texts"),
    path("mail/notice/", message_views.notice, name="notice"),
    path("mail/reminders/", message_views.reminders, name="reminders"),
    path(
        "mail/reminders/<int:reminder_id>/cancel/",
        message_views.cancel_reminder,
        name="cancel_reminder",
    ),
    path("mail/bounces/", message_views.import_bounces, name="bounces"),
    path("mail/bounces/forget/", message_views.forget_bounces, name="forget_bounces"),
    path("help-desk/", help_desk_views.find, name="help_desk"),
    path("help-desk/<int:entry_id>/link/", help_desk_views.send_link, name="help_desk_link"),
    path("fresh-link/", views.fresh_link, name="fresh_link"),
]

urlpatterns = [
    path("elections/<uuid:election_id>/", include(of_an_election)),
    path("fresh-link/", views.fresh_link, name="fresh_link_any"),
]
