import uuid

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.errors import Refusal


class WrongState(Refusal):
    """An act that comes too early or too late in an election."""


class Election(models.Model):
    """One selection of one list. However its ballots arrive, it ends with a frozen set of them."""

    class Source(models.TextChoices):
        UPLOAD = "upload", _("Uploaded ballot file")
        VOTE = "vote", _("Members’ vote")

    class State(models.TextChoices):
        SETUP = "setup", _("Being set up")
        OPEN = "open", _("Voting is open")
        CLOSED = "closed", _("Voting has closed")
        FROZEN = "frozen", _("Ballots are in")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(_("title"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    source = models.CharField(max_length=10, choices=Source)
    state = models.CharField(max_length=20, choices=State, default=State.SETUP)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("results:list", args=[self.pk])

    def require(self, *states: State) -> None:
        if self.state not in states:
            raise WrongState(
                gettext("That cannot be done now. The state of this election is “%(state)s”.")
                % {"state": self.get_state_display()}
            )
