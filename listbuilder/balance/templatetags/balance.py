from django import template

from listbuilder.balance.selectors import composition_of
from listbuilder.balance.sentences import all_sentences
from listbuilder.elections.models import Election

register = template.Library()


@register.simple_tag
def balance_sentences(election: Election, public: bool = True) -> list[str]:
    return all_sentences(composition_of(election), public=public)
