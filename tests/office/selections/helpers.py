from django.urls import reverse

from listbuilder.core.activity.models import Entry
from tests.forms import form_of


def url(name, selection, *more):
    return reverse(f"selections:{name}", args=[selection.pk, *more])


def send(client, address, **changes):
    """Sends the page's last form with these fields changed, and follows where it leads."""
    return client.post(address, form_of(client, address) | changes, follow=True)


def saved(response):
    assert response.redirect_chain, response.context["form"].errors
    return " ".join(map(str, response.context["messages"]))


def column(selection, field):
    return list(selection.all_lists().values_list(field, flat=True))


def list_called(selection, name):
    return selection.lists.get(list_name=name)


def logged(selection, kind):
    return [Entry.objects.filter(log=e.pk, event=kind).count() for e in selection.all_lists()]
