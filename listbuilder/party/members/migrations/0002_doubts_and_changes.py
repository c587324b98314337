import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("members", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="memberimport",
            name="answers",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="register",
            name="columns",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="register",
            name="told_apart",
            field=models.JSONField(default=list),
        ),
        migrations.CreateModel(
            name="ImportChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("member", models.TextField()),
                ("what", models.TextField()),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="changes",
                        to="members.memberimport",
                    ),
                ),
            ],
        ),
    ]
