from django.contrib.auth import views as auth
from django.urls import path

from listbuilder.party.accounts import forms, views

app_name = "accounts"

choose_password = auth.PasswordResetConfirmView.as_view(
    form_class=forms.ChoosePasswordForm,
    template_name="party/accounts/choose_password.html",
    post_reset_login=True,
    success_url="/",
)

urlpatterns = [
    path("set-up/<token>/", views.set_up, name="set_up"),
    path("sign-in/", views.sign_in, name="sign_in"),
    path("sign-in/code/", views.code, name="code"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign_out"),
    path("account/", views.account, name="account"),
    path("account/second-factor/", views.change_second_factor, name="second_factor"),
    path("account/second-factor/set-up/", views.set_up_second_factor, name="set_up_second_factor"),
    path("account/second-factor/kept/", views.codes_kept, name="codes_kept"),
    path("password/", views.forgotten_password, name="forgotten_password"),
    path("password/<uidb64>/<token>/", choose_password, name="choose_password"),
    path("administrators/", views.administrators, name="administrators"),
    path(
        "administrators/<uuid:user_id>/remove/",
        views.remove_administrator,
        name="remove_administrator",
    ),
]
