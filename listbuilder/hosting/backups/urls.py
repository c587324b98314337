from django.urls import path

from listbuilder.hosting.backups import views

app_name = "backups"

urlpatterns = [path("elections/<uuid:election_id>/overview/resume/", views.resume, name="resume")]
