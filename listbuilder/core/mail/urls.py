from django.urls import path

from listbuilder.core.mail import views

app_name = "mail"

urlpatterns = [path("demo/mail/", views.demo_mail, name="demo")]
