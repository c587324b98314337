from django.urls import path

from listbuilder.party.members.views import imports, members

app_name = "members"

urlpatterns = [
    path("members/", members.member_list, name="list"),
    path("members/import/", imports.upload_file, name="upload"),
    path("members/import/<uuid:upload_id>/", imports.review, name="import"),
    path("members/import/<uuid:upload_id>/columns/", imports.columns, name="columns"),
    path("members/import/<uuid:upload_id>/discard/", imports.discard, name="discard"),
]
