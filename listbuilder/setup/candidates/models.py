"""The people who stand, their photos and answers, and the advice on their order."""

import uuid

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext

from counting.limits import MAX_NAME_LENGTH
from listbuilder.setup.elections.models import Election


class Photo(models.Model):
    """A square JPEG of our own making. It is in the database, so backups and all servers have it.

    A new picture gets a new row, so that browsers may keep one for good.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="photos")
    data = models.BinaryField()


class Candidate(models.Model):
    """A name on the ballot. Numbers run from 1 without a gap, and are final once voting opens."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="candidates")
    number = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    statement = models.TextField(blank=True)
    statement_second = models.TextField(blank=True)
    photo = models.OneToOneField(Photo, models.SET_NULL, null=True, blank=True)
    # From 1, drawn when voting opens. The lower position wins a tie.
    lot_position = models.PositiveSmallIntegerField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False)
    # In the advisory order, which may skip places and leave candidates out.
    advised_place = models.PositiveSmallIntegerField(null=True, blank=True)
    advice_note = models.CharField(max_length=60, blank=True)
    # Officers removed some of the statement, photo or answers after voting had opened.
    taken_down = models.BooleanField(default=False)
    # Candidates on several lists of a selection are one person exactly if they share this value.
    person = models.UUIDField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["election", "number"], name="one_name_a_number"),
            models.UniqueConstraint(fields=["election", "name"], name="one_number_a_name"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def photo_url(self) -> str:
        return reverse("candidates:photo", args=[self.photo_id]) if self.photo_id else ""

    def given_answers(self) -> dict[str, str]:
        """By the question's id, as a nomination keeps them."""
        return {str(answer.question_id): answer.text for answer in self.answers.all()}

    @property
    def advice_label(self) -> str:
        place = gettext("Advice: place %(place)s") % {"place": self.advised_place}
        return " · ".join(filter(None, [place if self.advised_place else "", self.advice_note]))


class Adviser(models.Model):
    """Who gives the advisory order, such as a selection committee."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="adviser"
    )
    name = models.CharField(max_length=120)

    def __str__(self) -> str:
        return self.name


class Question(models.Model):
    """What the officers ask everybody who stands. `public` never changes: it is a promise."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="questions")
    text = models.CharField(max_length=300, blank=True)  # empty for the places that they seek
    public = models.BooleanField()
    required = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text or gettext("Which places do you seek?")

    @property
    def asks_places(self) -> bool:
        return not self.text


class Answer(models.Model):
    question = models.ForeignKey(Question, models.CASCADE, related_name="answers")
    candidate = models.ForeignKey(Candidate, models.CASCADE, related_name="answers")
    text = models.TextField()

    class Meta:
        ordering = ["question_id"]
        constraints = [models.UniqueConstraint(fields=["question", "candidate"], name="one_answer")]
