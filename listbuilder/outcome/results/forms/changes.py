from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import changes
from listbuilder.party.members.models import User
from listbuilder.setup.balance.sentences import rule_sentence


class ChangeForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("The public will read this. Leave out anything private, private tags too."),
        max_length=1000,
        widget=forms.Textarea(attrs={"rows": 3}),
    )

    def __init__(self, data: Any, *, version: ListVersion) -> None:
        super().__init__(data)
        self.version = version
        subject = next(name for name in self.fields if name != "reason")
        field = self.fields[subject]
        assert isinstance(field, forms.ChoiceField)
        field.choices = self.choices()
        self.fields["reason"] = self.fields.pop("reason")

    def choices(self) -> list[tuple[Any, str]]:
        raise NotImplementedError

    def save(self, officer: User) -> ListVersion:
        raise NotImplementedError


class WithdrawForm(ChangeForm):
    names = forms.MultipleChoiceField(
        label=_("Who has withdrawn?"),
        widget=forms.CheckboxSelectMultiple(attrs={"class": "choices--columns"}),
    )

    def choices(self) -> list[tuple[Any, str]]:
        return [(name, name) for name in changes.still_in(self.version)]

    def save(self, officer: User) -> ListVersion:
        return changes.withdraw(version=self.version, officer=officer, **self.cleaned_data)


class StepDownForm(ChangeForm):
    name = forms.ChoiceField(label=_("Who is stepping down?"))
    place = forms.IntegerField(label=_("To which place?"), min_value=1)

    def choices(self) -> list[tuple[Any, str]]:
        places = enumerate(changes.listed(self.version), 1)
        return [("", ""), *((name, f"{place}. {name}") for place, name in places)]

    def save(self, officer: User) -> ListVersion:
        return changes.step_down(version=self.version, officer=officer, **self.cleaned_data)


class WaiveForm(ChangeForm):
    indexes = forms.TypedMultipleChoiceField(
        label=_("Which rules are waived?"), coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def choices(self) -> list[tuple[Any, str]]:
        rules = self.version.rules.composition.rules if self.version.rules.composition else ()
        return [(index, rule_sentence(rules[index])) for index in changes.waivable(self.version)]

    def save(self, officer: User) -> ListVersion:
        return changes.waive(version=self.version, officer=officer, **self.cleaned_data)
