from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.mail.letters import Button, Letter, mail_kind, use_contact
from listbuilder.setup.elections.contact import contact_by_id
from listbuilder.setup.elections.models import DUTIES, Invitation, Role

use_contact(contact_by_id)


@mail_kind("role_invitation", label=gettext_lazy("Invitation to a role"))
def role_invitation(*, invitation_id: str) -> Letter | None:
    invitation = Invitation.objects.filter(pk=invitation_id).first()
    if invitation is None or invitation.expired:
        return None
    election, kind = invitation.election, Role.Kind(invitation.kind)
    subjects = {
        Role.Kind.OFFICER: _("You are invited to be an officer of %(title)s"),
        Role.Kind.TRUSTEE: _("You are invited to be a trustee of %(title)s"),
        Role.Kind.AUDITOR: _("You are invited to be an auditor of %(title)s"),
        Role.Kind.CLERK: _("You are invited to be a clerk of %(title)s"),
        Role.Kind.OBSERVER: _("You are invited to be an observer of %(title)s"),
        Role.Kind.HELP_DESK: _("You are invited to the help desk of %(title)s"),
    }
    return Letter(
        subjects[kind] % {"title": invitation.scope},
        [
            _("%(name)s asks you to help with the election “%(title)s”.")
            % {"name": invitation.invited_by, "title": invitation.scope},
            str(DUTIES[kind]),
            Button(_("Accept the invitation"), invitation.link),
            _("The link works once, until %(time)s. If you do not want the role, ignore this mail.")
            % {"time": election.local_time(invitation.expires_at)},
        ],
    )
