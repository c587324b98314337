"""The party, its members and their imports.

`User` is here because its table is this app's. All that is done with an account is in `accounts`.
"""

import uuid
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _

from listbuilder.core.jobs.models import Job


class Party(models.Model):
    """The one party that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(_("name of the party"), max_length=120)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_party")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Party":
        """The party, which has no name until the first administrator gives it one."""
        return cls.objects.first() or cls()


class UserManager(BaseUserManager["User"]):
    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        # Phones capitalise the first letter, and that must not make a second person.
        return (email or "").strip().lower()

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=self.normalize_email(username))

    def create_user(
        self,
        *,
        email: str,
        name: str = "",
        password: str | None = None,
        is_administrator: bool = False,
    ) -> "User":
        """Without a password, nobody can sign in until they have chosen one through a link."""
        user = self.model(
            email=self.normalize_email(email), name=name, is_administrator=is_administrator
        )
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    """Somebody who signs in: an administrator, officer, trustee or auditor. Voters need none."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    email = models.EmailField(_("e-mail address"), unique=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    is_administrator = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name or self.email


class Register(models.Model):
    """One version of the list of members. An import writes a new one, and then publishes it."""

    published = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")  # its writer

    # What a roll can be selected by, with the number of current members for each value.
    regions = models.JSONField(default=dict)
    groups = models.JSONField(default=dict)  # the same for each other column with few values
    has_joining_dates = models.BooleanField(default=False)

    # What the next import need not ask again.
    columns = models.JSONField(default=dict)  # see `Remembered` in files/columns.py
    told_apart = models.JSONField(default=list)  # pairs that look like one person and are not

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["published"], condition=models.Q(published=True), name="one_register"
            )
        ]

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


class MemberImport(models.Model):
    """A file on its way in: read for a preview, perhaps several times, and then confirmed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    file_name = models.CharField(max_length=255)
    administrator = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    sheets = models.JSONField(default=list)  # each one's name, headings, examples and matching
    matching = models.JSONField(null=True)
    preview = models.JSONField(null=True)
    register_id = models.BigIntegerField(null=True)  # the members that the preview compares with

    confirmed = models.BooleanField(default=False)
    lapse = models.BooleanField(default=False)
    answers = models.JSONField(default=dict)  # for each doubt, whether it is one person
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.file_name


class ImportFile(models.Model):
    """The file itself, apart so that pages never load it. It is deleted once it is imported."""

    upload = models.OneToOneField(
        MemberImport, models.CASCADE, primary_key=True, related_name="file"
    )
    content = models.BinaryField()


class ImportProblem(models.Model):
    upload = models.ForeignKey(MemberImport, models.CASCADE, related_name="problems")
    lines = models.JSONField()
    why = models.TextField()
    left_out = models.BooleanField()


class ImportChange(models.Model):
    """What a file would change for one member. It is deleted once the file is imported."""

    upload = models.ForeignKey(MemberImport, models.CASCADE, related_name="changes")
    member = models.TextField()
    what = models.TextField()
