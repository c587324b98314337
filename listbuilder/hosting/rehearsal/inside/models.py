from django.db import models


class Tick(models.Model):
    """What the minimal POST inserts: the cheapest row that there is."""
