from django import template

from listbuilder.vote.verifiable import status

register = template.Library()

register.filter("closing", status.closing_of)
register.filter(status.why_no_archive)
register.filter(status.account_address)
