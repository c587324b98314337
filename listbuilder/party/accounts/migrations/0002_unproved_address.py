from datetime import timedelta

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def mark_unproved(apps, schema_editor):
    """The first log entry about an account tells how it was made. In doubt, it is unproved."""
    entries = apps.get_model("activity", "Entry").objects.select_related("detail").order_by("pk")
    mails = apps.get_model("mail", "Mail").objects.filter(kind="password_link")
    first = {}
    for entry in entries.filter(event__in=["role_taken", "administrator_appointed"]):
        first.setdefault(entry.data["user_id"], entry)
    for user in apps.get_model("members", "User").objects.all():
        entry = first.get(str(user.pk))
        by_provider = user.last_login and user.password.startswith("!")
        if entry is None or by_provider:
            continue
        if entry.event == "role_taken":
            offers = entries.filter(log=entry.log_id, event="role_offered_by_hand", pk__lt=entry.pk)
            by_hand = any(
                not hasattr(offer, "detail") or offer.detail.values["email"] == user.email
                for offer in offers
            )
        else:
            then = (entry.at, entry.at + timedelta(minutes=1))
            mailed = mails.filter(to=user.email, created_at__range=then).exists()
            by_hand = not mailed and entry.actor != str(user.pk)
        if by_hand:
            apps.get_model("accounts", "UnprovedAddress").objects.create(user=user)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("activity", "0001_initial"),
        ("mail", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="UnprovedAddress",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="unproved",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("becomes_administrator", models.BooleanField(default=False)),
            ],
        ),
        migrations.RunPython(mark_unproved, migrations.RunPython.noop),
    ]
