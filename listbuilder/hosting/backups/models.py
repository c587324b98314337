from django.db import models

from listbuilder.setup.elections.models import Election


class Restoration(models.Model):
    """Marks an election that was restored from a backup, and may lack later changes."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    backup_at = models.DateTimeField()
    state = models.CharField(max_length=20, choices=Election.State)  # as the restore left it

    @classmethod
    def of(cls, election: Election) -> "Restoration | None":
        return cls.objects.filter(election=election).first()
