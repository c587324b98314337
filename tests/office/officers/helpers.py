from django.urls import reverse

from listbuilder.core.activity.models import Entry


def url(name, election, *args):
    return reverse(name, args=[election.pk, *args])


def events(election):
    return list(Entry.objects.filter(log=election.pk).values_list("event", flat=True))


def last_entry(election):
    return Entry.objects.filter(log=election.pk).last()
