from typing import ClassVar

from django.db import models

from listbuilder.core.jobs.models import Job


class Register(models.Model):
    """One version of the list of members. An import writes a new one, and then publishes it."""

    published = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")  # its writer

    # What a roll can be selected by, with the number of current members for each value.
    regions = models.JSONField(default=dict)
    groups = models.JSONField(default=dict)  # the same for each other column with few values
    has_joining_dates = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["published"], condition=models.Q(published=True), name="one_register"
            )
        ]

    def __str__(self) -> str:
        return f"Register {self.pk}"

    @classmethod
    def current(cls) -> "Register | None":
        return cls.objects.filter(published=True).first()


class MemberManager(models.Manager["Member"]):
    def current(self) -> models.QuerySet["Member"]:
        """The members as last imported, lapsed ones included, in the order of their names."""
        published = Register.objects.filter(published=True).values("pk")[:1]
        return self.filter(register=models.Subquery(published)).order_by("pk")


class Member(models.Model):
    """A member in one register. Each import replaces these rows, so refer to one by `number`."""

    register = models.ForeignKey(Register, models.CASCADE, related_name="members")
    number = models.CharField(max_length=64)
    name = models.CharField(max_length=200)
    email = models.CharField(max_length=254, blank=True)
    region = models.CharField(max_length=200, blank=True)
    joined = models.DateField(null=True)
    language = models.CharField(max_length=20, blank=True)
    other = models.JSONField(default=dict)  # the file's other columns, by their headings
    lapsed = models.BooleanField(default=False)
    search = models.TextField()

    objects: ClassVar[MemberManager] = MemberManager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["register", "number"], name="one_member_per_number")
        ]

    def __str__(self) -> str:
        return self.name or self.number
