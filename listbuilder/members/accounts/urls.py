from django.contrib.auth import views as auth
from django.urls import path

from listbuilder.members.accounts import forms, views

app_name = "accounts"

choose_password = auth.PasswordResetConfirmView.as_view(
    form_class=forms.ChoosePasswordForm,
    template_name="accounts/choose_password.html",
    post_reset_login=True,
    post_reset_login_backend=views.PASSWORD_BACKEND,
    success_url="/",
)

urlpatterns = [
    path("set-up/<token>/", views.set_up, name="set_up"),
    path("sign-in/", views.sign_in, name="sign_in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign_out"),
    path("account/", views.account, name="account"),
    path("password/", views.forgotten_password, name="forgotten_password"),
    path("password/<uidb64>/<token>/", choose_password, name="choose_password"),
    path("administrators/", views.administrators, name="administrators"),
    path(
        "administrators/<uuid:user_id>/remove/",
        views.remove_administrator,
        name="remove_administrator",
    ),
]
