from django.urls import path

from listbuilder.hosting.demo import argument, views, vote

urlpatterns = [
    path("samples/<file_name>", views.sample, name="sample"),
    path("demo/officer/", views.become_officer, name="become_officer"),
    path("demo/argument/", argument.argument, name="argument"),
    path("demo/vote/", vote.guide, name="demo_vote"),
]
