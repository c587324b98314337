from django.urls import path

from listbuilder.candidates.views import photo

app_name = "candidates"

urlpatterns = [
    path("photos/<uuid:photo_id>.jpg", photo.photo, name="photo"),
]
