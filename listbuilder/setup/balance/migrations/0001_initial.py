import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("candidates", "0001_initial"),
        ("elections", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="FixedPlace",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("place", models.PositiveSmallIntegerField()),
                ("outsider", models.CharField(blank=True, max_length=120)),
                (
                    "candidate",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="candidates.candidate",
                    ),
                ),
                (
                    "election",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fixed_places",
                        to="elections.election",
                    ),
                ),
            ],
            options={
                "ordering": ["place"],
            },
        ),
        migrations.CreateModel(
            name="Settings",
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
                ("length", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "choose",
                    models.CharField(
                        choices=[
                            (
                                "recount",
                                "Count that place again, among those who are able to take it",
                            ),
                            (
                                "reorder",
                                "Take the highest on the counted list who is able to take it",
                            ),
                        ],
                        default="recount",
                        max_length=10,
                    ),
                ),
                (
                    "on_leaving",
                    models.CharField(
                        choices=[
                            ("move-up", "Those below move up"),
                            ("recount", "The ballots are counted again without that name"),
                        ],
                        default="move-up",
                        max_length=10,
                    ),
                ),
                ("frozen", models.JSONField(null=True)),
                (
                    "reopen",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="candidates.candidate",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Tag",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=60)),
                ("public", models.BooleanField(default=False)),
                (
                    "candidates",
                    models.ManyToManyField(related_name="tags", to="candidates.candidate"),
                ),
                (
                    "election",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tags",
                        to="elections.election",
                    ),
                ),
                ("outsiders", models.ManyToManyField(related_name="tags", to="balance.fixedplace")),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="BalanceRule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveSmallIntegerField()),
                ("keys", models.JSONField()),
                (
                    "election",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="balance_rules",
                        to="elections.election",
                    ),
                ),
                (
                    "tag",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="rules",
                        to="balance.tag",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.AddConstraint(
            model_name="fixedplace",
            constraint=models.UniqueConstraint(
                fields=("election", "place"), name="one_name_a_fixed_place"
            ),
        ),
        migrations.AddConstraint(
            model_name="tag",
            constraint=models.UniqueConstraint(fields=("election", "name"), name="one_tag_a_name"),
        ),
    ]
