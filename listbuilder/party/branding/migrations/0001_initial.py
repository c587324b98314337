import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Brand",
            fields=[
                (
                    "party",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="members.party",
                    ),
                ),
                ("colour", models.CharField(blank=True, max_length=6)),
                ("logo", models.BinaryField(default=b"")),
                ("logo_sha256", models.CharField(blank=True, max_length=64)),
            ],
        ),
    ]
