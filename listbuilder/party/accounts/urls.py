from django.contrib.auth import views as auth
from django.urls import path

from listbuilder.party.accounts import forms, views
from listbuilder.party.accounts.provider import views as provider
from listbuilder.party.accounts.second_factor import views as second_factor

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
    path("sign-in/code/", second_factor.code, name="code"),
    path("sign-in/provider/", provider.leave, name="provider"),
    path("sign-in/provider/return/", provider.come_back, name="provider_return"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign_out"),
    path("account/", views.account, name="account"),
    path("account/second-factor/", second_factor.manage, name="second_factor"),
    path("account/second-factor/set-up/", second_factor.set_up, name="set_up_second_factor"),
    path("password/", views.forgotten_password, name="forgotten_password"),
    path("password/<uidb64>/<token>/", choose_password, name="choose_password"),
    path("administrators/", views.administrators, name="administrators"),
    path(
        "administrators/<uuid:user_id>/remove/",
        views.remove_administrator,
        name="remove_administrator",
    ),
]
