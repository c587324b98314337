from django import template

from listbuilder.office.hall import address

register = template.Library()
register.simple_tag(address.phones_can_reach, name="phones_can_reach")
register.simple_tag(address.typed_address, name="typed_address")
