import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import listbuilder.elections.models.election


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Election",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                (
                    "source",
                    models.CharField(
                        choices=[("upload", "Uploaded ballot file"), ("vote", "Members’ vote")],
                        max_length=10,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("setup", "Being set up"),
                            ("open", "Voting is open"),
                            ("paused", "Voting is paused"),
                            ("closed", "Voting has closed"),
                            ("frozen", "Ballots are in"),
                        ],
                        default="setup",
                        max_length=20,
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("language", models.CharField(default="en-gb", max_length=20)),
                (
                    "time_zone",
                    models.CharField(
                        default=listbuilder.elections.models.election.installation_time_zone,
                        max_length=64,
                    ),
                ),
                ("opens_at", models.DateTimeField(blank=True, null=True)),
                ("closes_at", models.DateTimeField(blank=True, null=True)),
                ("opened_at", models.DateTimeField(blank=True, null=True)),
                ("closed_at", models.DateTimeField(blank=True, null=True)),
                ("opening_missed", models.BooleanField(default=False)),
                ("rules_checked", models.BooleanField(default=False)),
                (
                    "name_order",
                    models.CharField(
                        choices=[
                            ("shuffled", "Shuffled for each voter"),
                            ("lot", "By lot, the same for everybody"),
                            ("alphabet", "By alphabet"),
                        ],
                        default="shuffled",
                        max_length=10,
                    ),
                ),
                ("least_choices", models.PositiveSmallIntegerField(default=1)),
                ("blank_allowed", models.BooleanField(default=False)),
                (
                    "paper_rule",
                    models.CharField(
                        choices=[
                            ("none", "No postal votes"),
                            (
                                "paper",
                                "Postal votes; if a member also votes online, the paper counts",
                            ),
                            (
                                "online",
                                "Postal votes; if a member also votes online, the online ballot counts",
                            ),
                        ],
                        default="none",
                        max_length=10,
                    ),
                ),
                ("guard", models.BooleanField(default=False)),
                (
                    "key_holder",
                    models.CharField(
                        choices=[("server", "The server"), ("trustees", "Trustees")],
                        default="server",
                        max_length=10,
                    ),
                ),
                ("threshold", models.PositiveSmallIntegerField(default=2)),
                ("public_ballots", models.BooleanField(default=False)),
                ("one_officer_certifies", models.BooleanField(default=False)),
                ("in_hall", models.BooleanField(default=False)),
                ("advisory", models.BooleanField(default=False)),
                (
                    "lot_seed",
                    models.CharField(
                        default=listbuilder.elections.models.election.draw_seed, max_length=200
                    ),
                ),
                ("purged_at", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("email", models.EmailField(max_length=254)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("officer", "Officer"),
                            ("trustee", "Trustee"),
                            ("auditor", "Auditor"),
                        ],
                        max_length=10,
                    ),
                ),
                ("by_hand", models.BooleanField(default=False)),
                ("expires_at", models.DateTimeField()),
                (
                    "election",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="role_invitations",
                        to="elections.election",
                    ),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["expires_at"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("election", "email", "kind"), name="one_invitation"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Role",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("officer", "Officer"),
                            ("trustee", "Trustee"),
                            ("auditor", "Auditor"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "election",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="roles",
                        to="elections.election",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="roles",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("election", "user", "kind"), name="one_role_of_a_kind"
                    )
                ],
            },
        ),
    ]
