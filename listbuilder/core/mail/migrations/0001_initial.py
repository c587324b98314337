import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Mail",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=50)),
                ("arguments", models.JSONField(default=dict)),
                ("language", models.CharField(max_length=20)),
                ("to", models.CharField(max_length=254)),
                ("election_id", models.UUIDField(null=True)),
                ("entry_id", models.BigIntegerField(db_index=True, null=True)),
                ("bulk", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("sending", "Being sent"),
                            ("sent", "Sent"),
                            ("failed", "Failed"),
                            ("dropped", "No longer needed"),
                        ],
                        default="waiting",
                        max_length=10,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                (
                    "problem",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("refused", "The mail server refused it for good."),
                            ("deferred", "The mail server could not take it at the time."),
                            ("cut_off", "Sending was cut off, so it may or may not have arrived."),
                            (
                                "bug",
                                "A fault in listbuilder stopped it. The server’s log has the details.",
                            ),
                        ],
                        max_length=10,
                    ),
                ),
                ("reply", models.TextField(blank=True)),
                ("maybe_doubled", models.BooleanField(default=False)),
                ("job_id", models.UUIDField(null=True)),
                ("job_attempt", models.PositiveIntegerField(default=0)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("sent_at", models.DateTimeField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=["state", "bulk", "due_at", "id"], name="mail_mail_state_c5978a_idx"
                    ),
                    models.Index(
                        fields=["election_id", "kind", "state"], name="mail_mail_electio_7f6233_idx"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Server",
            fields=[
                (
                    "id",
                    models.PositiveSmallIntegerField(
                        default=1, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("next_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("failures", models.PositiveIntegerField(default=0)),
                ("problem", models.TextField(blank=True)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_mail_server")
                ],
            },
        ),
    ]
