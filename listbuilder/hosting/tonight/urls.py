from django.urls import include, path

from listbuilder.hosting.tonight import views

tonight = [
    path("", views.begin, name="begin"),
    path("<uuid:election_id>/", views.screen, name="screen"),
    path("<uuid:election_id>/slips/", views.new_slips, name="new_slips"),
    path("<uuid:election_id>/close/", views.close, name="close"),
    path("<str:key>/", views.enter, name="enter"),
]

urlpatterns = [
    path("tonight/", include((tonight, "tonight"))),
    path("", include("listbuilder.urls")),
]
