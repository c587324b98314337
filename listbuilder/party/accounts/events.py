from uuid import UUID

from django.utils.translation import gettext_lazy as _

from listbuilder.core.activity.events import Event, private


class AdministratorAppointed(Event):
    """The other events about an account take only their fields from this one."""

    kind = "administrator_appointed"
    sentence = _("Made %(email)s an administrator.")

    user_id: UUID
    email: str = private()


class AdministratorProposed(AdministratorAppointed):
    kind = "administrator_proposed"
    sentence = _("Chose %(email)s to be an administrator once the address is proved.")


class AdministratorRemoved(AdministratorAppointed):
    kind = "administrator_removed"
    sentence = _("Removed %(email)s from the administrators.")


class AddressProved(AdministratorAppointed):
    kind = "address_proved"
    sentence = _("Proved the address %(email)s. Its earlier password no longer works.")


class PasswordLinkPrinted(AdministratorAppointed):
    kind = "password_link_printed"
    sentence = _("A link to change the password of %(email)s was printed on the server.")


class SecondFactorSetUp(AdministratorAppointed):
    kind = "second_factor_set_up"
    sentence = _("Set up a second factor for %(email)s.")


class SecondFactorRemoved(AdministratorAppointed):
    kind = "second_factor_removed"
    sentence = _("Removed the second factor of %(email)s.")
