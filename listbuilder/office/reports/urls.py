from django.urls import path

from listbuilder.office.reports import views

app_name = "reports"

urlpatterns = [
    path("lists/<uuid:election_id>/report/", views.report, name="report"),
    path("selections/<uuid:selection_id>/report/", views.selection_report, name="selection"),
    path("elections/<uuid:election_id>/remarks/", views.remarks, name="remarks"),
]
