from django.urls import include, path

from listbuilder.office.selections.views import overview

app_name = "selections"

of_a_selection = [
    path("", overview.overview, name="overview"),
]

urlpatterns = [path("selections/<uuid:selection_id>/", include(of_a_selection))]
