from django.urls import path

from listbuilder.party.members import views

app_name = "members"

urlpatterns = [
    path("members/", views.member_list, name="list"),
    path("members/import/", views.upload_file, name="upload"),
    path("members/import/<uuid:upload_id>/", views.review, name="import"),
    path("members/import/<uuid:upload_id>/columns/", views.columns, name="columns"),
    path("members/import/<uuid:upload_id>/discard/", views.discard, name="discard"),
]
