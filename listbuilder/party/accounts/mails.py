from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind
from listbuilder.party.accounts.services import PASSWORD_MAIL, password_link
from listbuilder.party.members.models import User


@mail_kind(PASSWORD_MAIL, label=gettext_lazy("Password link"))
def choose_password(*, user_id: str) -> Letter:
    user = User.objects.get(pk=user_id)
    return Letter(
        _("Choose your password"),
        [
            _("You have an account for the party’s elections, as %(email)s.")
            % {"email": user.email},
            Button(_("Choose a password"), password_link(user)),
            _("The link works once, for three days. If you did not expect it, you can ignore it."),
        ],
    )
