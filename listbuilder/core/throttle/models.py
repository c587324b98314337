from django.db import models


class Failures(models.Model):
    """How often something has failed lately. The key is a keyed hash, and names nobody."""

    key = models.CharField(primary_key=True, max_length=64)
    count = models.PositiveIntegerField(default=0)
    until = models.DateTimeField(db_index=True)
