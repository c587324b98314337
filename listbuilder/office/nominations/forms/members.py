from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.setup.candidates.forms import CandidateForm
from listbuilder.setup.elections.models import Election


class StandForm(CandidateForm):
    tags = forms.TypedMultipleChoiceField(
        label=_("Which of these describe you? (optional)"),
        help_text=_("The rules that balance the list use these tags."),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, *args: Any, election: Election, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["name"].error_messages["required"] = gettext("Enter your name.")
        self.fields["name"].widget.attrs["autocomplete"] = "name"
        tags = list(election.tags.all())
        self.has_tags = bool(tags)
        self.has_private_tags = any(not tag.public for tag in tags)
        labels = {True: gettext("%(tag)s (public)"), False: gettext("%(tag)s (private)")}
        field = self.fields["tags"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(tag.pk, labels[tag.public] % {"tag": tag}) for tag in tags]


class VersionForm(forms.Form):
    number = forms.IntegerField(widget=forms.HiddenInput)


class LowerPlaceForm(VersionForm):
    place = forms.TypedChoiceField(
        label=_("The place that you want"),
        coerce=int,
        error_messages={"required": _("Choose a place.")},
    )

    def __init__(self, *args: Any, places: list[int], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields["place"]
        assert isinstance(field, forms.ChoiceField)
        label = gettext("Place %(place)d")
        field.choices = [("", ""), *((place, label % {"place": place}) for place in places)]
