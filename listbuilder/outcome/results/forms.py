"""The rules for counting a file, and the changes after a count."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting import Ballots, CountingError
from counting.ballots import lot_order
from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.outcome.results import services
from listbuilder.outcome.results.models import ListRules, ListVersion, current_version
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import settings_of
from listbuilder.setup.balance.sentences import rule_sentence
from listbuilder.setup.elections.models import Election

FILE, SEED, NAMES = "file", "seed", "names"


class RulesForm(forms.Form):
    guard = forms.BooleanField(
        label=_("Use the guard"),
        help_text=_(
            "On rare ballots the count leaves a group of voters short of its share of the top "
            "places, and the guard then moves that group’s candidate up."
        ),
        required=False,
    )
    places = forms.IntegerField(
        label=_("Places on the list"),
        help_text=_("Leave this empty to list everybody. Balance rules bind these places only."),
        min_value=1,
        required=False,
    )
    withdraw = forms.TypedMultipleChoiceField(
        label=_("Candidates who have withdrawn"),
        help_text=_("They are struck from every ballot before the count."),
        coerce=int,
        widget=forms.CheckboxSelectMultiple(attrs={"class": "choices--columns"}),
        required=False,
    )
    ties = forms.ChoiceField(
        label=_("Lot order"),
        help_text=_("When candidates are level, the one who is earlier in the lot order wins."),
        choices=[
            (FILE, _("The order of the candidates in the file")),
            (SEED, _("An order drawn from a seed")),
            (NAMES, _("An order that we drew ourselves")),
        ],
        widget=forms.RadioSelect,
        required=False,
    )
    seed = forms.CharField(
        label=_("Seed"),
        help_text=_(
            "Any text that nobody could choose to their advantage, such as dice rolled in public. "
            "The same seed always gives the same order."
        ),
        max_length=200,
        required=False,
    )
    lot = forms.CharField(
        label=_("The order that you drew"),
        help_text=_("Every candidate, one to a line, starting with the first to be drawn."),
        widget=forms.Textarea(attrs={"rows": 8}),
        required=False,
    )
    one_officer_certifies = forms.BooleanField(
        label=_("One officer may certify the list"),
        help_text=_("Otherwise two officers must sign it."),
        required=False,
    )
    public_ballots = forms.BooleanField(
        label=_("Show the public the ballots and every round"),
        help_text=_(
            "Anybody can then repeat the count, but a full ranking can identify a voter who was "
            "put under pressure. Otherwise the public sees each place’s exclusions and last round."
        ),
        required=False,
    )

    def __init__(self, data: Any, *, ballots: Ballots, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.ballots = ballots
        set_choices(self, "withdraw", [(c, ballots.candidates[c]) for c in ballots.standing])

    @staticmethod
    def stored_values(election: Election) -> dict[str, Any]:
        """Each field's value in the current version."""
        version, ballots = current_version(election), election.ballot_set.load()
        rules, names = version.rules if version else ListRules(guard=True), ballots.candidates
        places = settings_of(election).length
        if rules.places and rules.places != (rules.balance and rules.balance.length):
            places = min(rules.places, places or rules.places)  # Release 0.1 kept the two apart.
        return {
            "guard": rules.guard,
            "places": places,
            "withdraw": [c for c in ballots.standing if names[c] in rules.withdraw],
            "ties": NAMES if rules.lot else FILE if rules.seed is None else SEED,
            "seed": rules.seed,
            "lot": "\n".join(rules.lot or (names[c] for c in ballots.standing)),
            "one_officer_certifies": rules.one_officer_certifies,
            "public_ballots": rules.public_ballots,
        }

    def clean_withdraw(self) -> tuple[str, ...]:
        chosen = sorted(set(self.cleaned_data["withdraw"]))
        if len(chosen) == len(self.ballots.standing):
            raise forms.ValidationError(gettext("At least one candidate must stay in the count."))
        return tuple(self.ballots.candidates[c] for c in chosen)

    def clean_seed(self) -> str | None:
        seed: str = self.cleaned_data["seed"]
        ties = self.cleaned_data.get("ties")
        if ties == SEED and not seed:
            raise forms.ValidationError(gettext("Enter a seed, or choose another lot order."))
        if ties != SEED and seed and seed != self.initial["seed"]:
            raise forms.ValidationError(
                gettext("Choose “An order drawn from a seed”, or leave the seed empty.")
            )
        return seed if ties == SEED else None

    def clean_lot(self) -> tuple[str, ...] | None:
        typed = [line.strip() for line in self.cleaned_data["lot"].splitlines() if line.strip()]
        if self.cleaned_data.get("ties") != NAMES:
            if typed and typed != self.initial["lot"].splitlines():
                raise forms.ValidationError(
                    gettext("Choose “An order that we drew ourselves”, or leave the order empty.")
                )
            return None
        standing = self.ballots.withdraw(self.cleaned_data.get("withdraw", ()))
        try:
            return tuple(standing.candidates[c] for c in lot_order(standing, lot=typed))
        except CountingError as error:
            raise forms.ValidationError(str(error)) from error

    def rules(self) -> ListRules:
        return ListRules(
            **{key: value for key, value in self.cleaned_data.items() if key != "ties"}
        )


class ChangeForm(forms.Form):
    reason = PlainTextField(
        label=_("Reason"),
        help_text=_("The public will read this. Leave out anything private, private tags too."),
        max_length=1000,
        widget=forms.Textarea(attrs={"rows": 3}),
    )

    def __init__(self, data: Any, *, version: ListVersion) -> None:
        super().__init__(data)
        self.version = version
        subject = next(name for name in self.fields if name != "reason")
        set_choices(self, subject, self.choices())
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
        return [(name, name) for name in services.still_in(self.version)]

    def save(self, officer: User) -> ListVersion:
        return services.withdraw(version=self.version, officer=officer, **self.cleaned_data)


class StepDownForm(ChangeForm):
    name = forms.ChoiceField(label=_("Who is stepping down?"))
    place = forms.IntegerField(label=_("To which place?"), min_value=1)

    def choices(self) -> list[tuple[Any, str]]:
        places = enumerate(services.listed(self.version), 1)
        return [("", ""), *((name, f"{place}. {name}") for place, name in places)]

    def save(self, officer: User) -> ListVersion:
        return services.step_down(version=self.version, officer=officer, **self.cleaned_data)


class WaiveForm(ChangeForm):
    indexes = forms.TypedMultipleChoiceField(
        label=_("Which rules are waived?"), coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def choices(self) -> list[tuple[Any, str]]:
        rules = self.version.rules.balance.rules if self.version.rules.balance else ()
        return [(index, rule_sentence(rules[index])) for index in services.waivable(self.version)]

    def save(self, officer: User) -> ListVersion:
        return services.waive(version=self.version, officer=officer, **self.cleaned_data)
