from django.urls import path

from listbuilder.hosting.retention import views

app_name = "retention"

urlpatterns = [
    path("personal-data/", views.overview, name="overview"),
    path("personal-data/purge/", views.purge, name="purge"),
]
