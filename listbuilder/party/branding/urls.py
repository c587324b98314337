from django.urls import path, re_path

from listbuilder.party.branding import views

app_name = "branding"

urlpatterns = [
    path("party/", views.party, name="party"),
    re_path(r"^party/colour-(?P<colour>[0-9a-f]{6})\.css\Z", views.style, name="style"),
    path("party/logo-<slug:version>.png", views.logo, name="logo"),
]
