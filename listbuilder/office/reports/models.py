"""What the returning officer's report needs besides the log."""

from django.db import models

from listbuilder.setup.elections.models import Election


class DailyTotal(models.Model):
    """How many had voted by the end of a day. The clock notes it, so a cast needs no time."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="daily_totals")
    day = models.DateField()
    voted = models.PositiveIntegerField()  # with those who were struck

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["election", "day"], name="one_total_a_day")]


class FinalFigures(models.Model):
    """Totals of a finished vote's roll and mail, which outlast the purge of both."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="final_figures"
    )
    regions = models.JSONField()  # each one's name, voters and roll, with small ones merged
    invitations_sent = models.PositiveIntegerField()
    invitations_failed = models.PositiveIntegerField()
    fresh_links = models.PositiveIntegerField()
    without_address = models.PositiveIntegerField()
    # A selection's list for one region. Its turnout by day would be turnout by day and region.
    regional = models.BooleanField(default=False)


class Remarks(models.Model):
    """The officers' own words in the report. The log has every earlier wording."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    text = models.TextField(blank=True)
    # The findings that the report quotes: by id, the text and the answer that an officer read.
    quoted = models.JSONField(default=dict)
    name = models.CharField(max_length=200, blank=True)
    saved_at = models.DateTimeField(auto_now=True)

    @classmethod
    def of(cls, election: Election) -> "Remarks":
        return cls.objects.filter(election=election).first() or cls(election=election)
