from collections.abc import Iterable
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.languages.bilingual import add_second_fields
from listbuilder.office.nominations.models import Call, Participant
from listbuilder.office.nominations.selectors import latest_words, name_is_taken, other_lists
from listbuilder.setup.balance.forms import NameField
from listbuilder.setup.candidates.forms import CandidateForm, answer_values
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.candidates.services import MAX_NAME_LENGTH
from listbuilder.setup.elections.forms import LocalTimesForm, TextBlockField
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import AddressField


class StandForm(CandidateForm):
    tags = forms.TypedMultipleChoiceField(
        label=_("Which of these describe you? (optional)"),
        help_text=_("The rules that balance the list use these tags."),
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, data: Any, files: Any, *, participant: Participant) -> None:
        super().__init__(data, files, initial=self.stored_values(participant))
        self.participant = participant
        add_second_fields(self, participant.election, "statement")
        self.ask(participant.election.questions.all(), insist=True)
        self.fields["name"].error_messages["required"] = gettext("Enter your name.")
        self.fields["name"].widget.attrs["autocomplete"] = "name"
        tags = list(participant.election.tags.all())
        self.has_tags = bool(tags)
        self.has_private_tags = any(not tag.public for tag in tags)
        labels = {True: gettext("%(tag)s (public)"), False: gettext("%(tag)s (private)")}
        field = self.fields["tags"]
        assert isinstance(field, forms.ChoiceField)
        field.choices = [(tag.pk, labels[tag.public] % {"tag": tag}) for tag in tags]
        ticked = self.data.getlist("also") if isinstance(self.data, QueryDict) else []
        self.others = {  # A form that comes twice ticks a list where they stand by now.
            str(election.pk): election
            for election, stands in other_lists(participant)
            if not stands or str(election.pk) in ticked
        }
        if self.others:
            self.fields["also"] = forms.MultipleChoiceField(
                label=gettext("Stand for these lists too (optional)"),
                choices=[(pk, election.shown_list_name) for pk, election in self.others.items()],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )

    def further_lists(self) -> list[Election]:
        return [self.others[pk] for pk in self.cleaned_data.get("also", [])]

    @staticmethod
    def stored_values(participant: Participant) -> dict[str, Any]:
        words, questions = latest_words(participant), participant.election.questions.all()
        answers = answer_values(questions, words.given_answers() if words else {})
        if words is None:
            empty = {"statement": "", "statement_second": "", "tags": []}
            return {"name": participant.name, **empty, **answers}
        tags = [tag.pk for tag in words.tags.all()]
        statements = {"statement": words.statement, "statement_second": words.statement_second}
        return {"name": words.name, **statements, "tags": tags, **answers}

    def clean(self) -> dict[str, Any] | None:
        if name_is_taken(self.cleaned_data.get("name", ""), self.participant):
            taken = gettext(
                "Somebody else is on the ballot under this name. Add something that tells you "
                "apart, such as your town."
            )
            self.add_error("name", taken)
        return super().clean()


class StatementForm(CandidateForm):
    """For a candidate whom officers entered. The name and the tags stay the officers' to set."""

    name = None  # type: ignore[assignment]

    def __init__(self, data: Any, files: Any, *, candidate: Candidate) -> None:
        super().__init__(data, files, initial=self.stored_values(candidate))
        add_second_fields(self, candidate.election, "statement")
        self.ask(candidate.election.questions.all(), insist=True)

    @staticmethod
    def stored_values(candidate: Candidate) -> dict[str, Any]:
        row = Candidate.objects.filter(pk=candidate.pk)
        stored = row.values("statement", "statement_second").first()
        questions = candidate.election.questions.all()
        return {**(stored or {}), **answer_values(questions, candidate.given_answers())}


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


MAX_SECONDERS = 1000


class CallForm(LocalTimesForm):
    seconders = forms.IntegerField(
        label=_("Seconders that each nominee needs"),
        help_text=_("Enter 0 for none. Once somebody has stood, this can only go down."),
        min_value=0,
        max_value=MAX_SECONDERS,
    )

    def __init__(self, data: Any = None, *, election: Election, call: Call | None) -> None:
        super().__init__(data, initial={"seconders": call.seconders if call else 0})
        self.zone = ZoneInfo(election.time_zone)
        self.asks_opening = not (call and call.has_opened)
        if self.asks_opening:
            self.add_opening()
        self.add_closing(required=True)
        if data is None and call and call.has_dates:
            self.show_moment("opens", call.opens_at if self.asks_opening else None, self.zone)
            self.show_moment("closes", call.closes_at, self.zone)

    def clean(self) -> dict[str, Any]:
        return {
            "opens_at": self.read_moment("opens", self.zone),
            "closes_at": self.read_moment("closes", self.zone),
            "seconders": self.cleaned_data.get("seconders"),
        }


class DecisionForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    name = NameField(
        label=_("Name on the ballot"),
        help_text=_(
            "Somebody else is on the ballot under this name. Agree with the nominee on something "
            "that tells them apart, such as their town."
        ),
        max_length=MAX_NAME_LENGTH,
        required=False,
    )
    reason = TextBlockField(
        label=_("Reason for refusing"),
        help_text=_("It is mailed to the nominee, and goes into the log."),
        max_length=1000,
        rows=3,
        required=False,
    )

    def clean_reason(self) -> str:
        reason: str = self.cleaned_data["reason"]
        if "approve" not in self.data and not reason:
            raise forms.ValidationError(gettext("Give a reason."))
        return reason


class AddressesForm(forms.Form):
    """An address for each candidate who is to get a link now."""

    def __init__(
        self, data: Any, *, candidates: Iterable[Candidate], known: dict[str, str]
    ) -> None:
        super().__init__(data, initial=known)
        for candidate in candidates:
            field = AddressField(label=candidate.name, required=False)
            field.widget.attrs["autocomplete"] = "off"
            self.fields[str(candidate.pk)] = field

    def clean(self) -> dict[str, Any]:
        if not self.errors and not any(self.cleaned_data.values()):
            raise forms.ValidationError(gettext("Enter the address of at least one candidate."))
        return {name: address for name, address in self.cleaned_data.items() if address}
