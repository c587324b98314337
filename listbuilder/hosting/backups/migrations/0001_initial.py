import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("elections", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Restoration",
            fields=[
                (
                    "election",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="elections.election",
                    ),
                ),
                ("backup_at", models.DateTimeField()),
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
                        max_length=20,
                    ),
                ),
            ],
        ),
    ]
