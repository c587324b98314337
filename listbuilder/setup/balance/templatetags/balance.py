from django import template

from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.sentences import all_sentences
from listbuilder.setup.elections.models import Election

register = template.Library()


@register.simple_tag
def balance_sentences(election: Election, public: bool = True) -> list[str]:
    return all_sentences(balance_of(election), public=public)
