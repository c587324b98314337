from django.urls import path

from listbuilder.outcome.audit import views

app_name = "audit"

urlpatterns = [
    path("elections/<uuid:election_id>/audit/", views.audit, name="audit"),
    path("elections/<uuid:election_id>/audit/<int:number>/", views.audit, name="version"),
    path("elections/<uuid:election_id>/findings/<int:finding_id>/", views.answer, name="answer"),
]
