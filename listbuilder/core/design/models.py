from django.db import models


class SentForm(models.Model):
    """A form that was carried out, and where it led. See `once` in core/form_pages.py."""

    digest = models.CharField(max_length=64, primary_key=True)
    location = models.TextField(blank=True)
    sent_at = models.DateTimeField(auto_now_add=True)
