from django.urls import include, path

from listbuilder.office.across import views

app_name = "across"

of_a_selection = [
    path("", views.overview, name="overview"),
    path("rule/", views.rule, name="rule"),
    path("reserve/", views.reserve, name="reserve"),
    path("remove/", views.remove, name="remove"),
    path("try-again/", views.try_again, name="try_again"),
]

urlpatterns = [path("selections/<uuid:selection_id>/across/", include(of_a_selection))]
