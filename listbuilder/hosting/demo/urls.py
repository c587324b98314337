from django.urls import include, path

from listbuilder.hosting.demo import views

urlpatterns = [
    path("", views.home, name="home"),
    path("demo/officer/", views.become_officer, name="become_officer"),
    path("demo/argument/", views.argument, name="argument"),
    path("demo/vote/", views.guide, name="demo_vote"),
    path("demo/mail/", views.demo_mail, name="demo_mail"),
    path("", include("listbuilder.urls")),
]
