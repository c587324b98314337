from django.urls import path

from listbuilder.office.uploads import views

app_name = "uploads"

urlpatterns = [
    path("upload/", views.upload, name="upload"),
    path("upload/<uuid:upload_id>/", views.preview, name="preview"),
    path("upload/<uuid:upload_id>/layout/<int:number>/", views.layout, name="layout"),
    path("upload/<uuid:upload_id>/encoding/", views.encoding, name="encoding"),
    path("upload/<uuid:upload_id>/again/", views.read_again, name="read_again"),
    path("upload/<uuid:upload_id>/discard/", views.discard, name="discard"),
    path("samples/<file_name>", views.sample, name="sample"),
]
