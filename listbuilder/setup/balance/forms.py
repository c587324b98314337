import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.limits import MAX_CANDIDATES
from listbuilder.core.form_pages import PlainTextField, set_choices
from listbuilder.core.texts import Text
from listbuilder.setup.balance.models import Settings, Tag
from listbuilder.setup.balance.selectors import people_on_ballot, settings_of
from listbuilder.setup.balance.sentences import reopen_name
from listbuilder.setup.elections.models import Election


class Preset(NamedTuple):
    title: Text
    example: Text
    keys: Mapping[str, Any]


# A starting point for each shape of rule, under the key that names the shape in a file of rules.
PRESETS = {
    "alternate": Preset(
        _("Taking turns"),
        _("A zipper: women and others alternate, and the count decides who starts."),
        {"alternate": True},
    ),
    "places": Preset(
        _("Reserved places"),
        _("Every odd place goes to a woman, and the even places are open to all."),
        {"places": "odd"},
    ),
    "block": Preset(
        _("A quota in each block"),
        _("Two or three women in places 1 to 5, in places 6 to 10, and so on."),
        {"block": 5, "at_least": 2, "at_most": 3},
    ),
    "top": Preset(
        _("A quota at the top"),
        _("At least one young candidate in the top three."),
        {"top": 3, "at_least": 1},
    ),
    "percent": Preset(
        _("A share all the way down"),
        _("From place 3 on, at least two fifths of the places so far go to women."),
        {"from": 3, "percent": 40},
    ),
    "max_drop": Preset(
        _("A limit on falling"),
        _("The other rules move nobody more than two places down."),
        {"max_drop": 2, "soft": True},
    ),
}


Data = Mapping[str, Any] | None


class NameField(PlainTextField):
    def to_python(self, value: object) -> str:
        return " ".join(super().to_python(value).split())


def _number(label: Any, least: int = 1, **options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=MAX_CANDIDATES, **options)


class RuleForm(forms.Form):
    """One rule of one shape. `keys` gives it as a file of rules would, without its tag."""

    FIELDS = {
        "alternate": [],
        "places": ["places", "listed"],
        "block": ["block", "at_least", "at_most"],
        "top": ["top", "at_least", "at_most"],
        "percent": ["percent", "start"],
        "max_drop": ["max_drop"],
    }

    tag = NameField(
        label=_("For candidates with the tag"),
        help_text=_("A word such as “woman” or “north”. If it is new, you say next who holds it."),
        max_length=60,
        widget=forms.TextInput(attrs={"list": "tags", "autocomplete": "off"}),
    )
    places = forms.ChoiceField(
        label=_("Which places are reserved?"),
        choices=[
            ("odd", _("The odd places: 1, 3, 5 and so on")),
            ("even", _("The even places: 2, 4, 6 and so on")),
            ("listed", _("The places listed below")),
        ],
        widget=forms.RadioSelect,
    )
    listed = forms.CharField(
        label=_("List of places"), help_text=_("For example: 1, 4"), required=False, max_length=2000
    )
    block = _number(_("Places in a block"))
    top = _number(_("Places at the top"))
    at_least = _number(_("At least"), 0, required=False)
    at_most = _number(_("At most"), 0, required=False, help_text=_("Fill in either or both."))
    percent = forms.DecimalField(
        label=_("Share in per cent"), min_value=0, max_value=100, decimal_places=2
    )
    start = _number(_("From place"))
    max_drop = _number(_("Most places that anybody may fall"), 0)
    strength = forms.ChoiceField(
        label=_("If the rule cannot be met"),
        choices=[
            ("hard", _("Hard: there is no list until officers waive the rule, on the record")),
            ("soft", _("Soft: meet as much of it as can be met, from the top")),
        ],
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Data, *, shape: str, keys: Mapping[str, Any], tag: str) -> None:
        initial = {**keys, "tag": tag, "start": keys.get("from")}
        initial["strength"] = "soft" if keys.get("soft") else "hard"
        if isinstance(keys.get("places"), list):
            initial |= {"places": "listed", "listed": ", ".join(map(str, keys["places"]))}
        super().__init__(data, initial=initial)
        self.shape = shape
        names = [*([] if shape == "max_drop" else ["tag"]), *self.FIELDS[shape], "strength"]
        self.fields = {name: self.fields[name] for name in names}

    def clean_listed(self) -> list[int]:
        if self.cleaned_data.get("places") != "listed":
            return []
        words = re.findall(r"[^\s,;]+", self.cleaned_data["listed"])
        if not words or not all(re.fullmatch("[1-9][0-9]{0,2}", word) for word in words):
            raise forms.ValidationError(gettext("Give places as numbers, such as 1, 4."))
        return sorted(set(map(int, words)))

    def clean(self) -> None:
        if "at_least" not in self.fields or self.errors.keys() - {"tag", "strength"}:
            return
        least, most = self.cleaned_data["at_least"], self.cleaned_data["at_most"]
        if least is None and most is None:
            self.add_error("at_least", gettext("Fill in “At least”, “At most” or both."))
        elif (least or 0) > self.cleaned_data[self.shape]:
            self.add_error("at_least", gettext("That is more than there are places."))
        elif most is not None and (least or 0) > most:
            self.add_error("at_most", gettext("That is less than “At least”."))

    def keys(self) -> dict[str, Any]:
        data = self.cleaned_data
        keys = {name: data[name] for name in self.FIELDS[self.shape] if data[name] is not None}
        if self.shape == "alternate":
            keys = {"alternate": True}
        elif self.shape == "places":
            keys = {"places": data["listed"] or data["places"]}
        elif self.shape == "percent":
            share = data["percent"]
            keys = {"from": data["start"], "percent": float(share) if share % 1 else int(share)}
        return keys | ({"soft": True} if data["strength"] == "soft" else {})


class TagForm(forms.Form):
    name = NameField(label=_("Name of the tag"), max_length=60)
    candidates = forms.TypedMultipleChoiceField(
        label=_("Who holds it?"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    outsiders = forms.TypedMultipleChoiceField(
        label=_("And of the fixed names that are not on the ballot?"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    public = forms.BooleanField(
        label=_("Make this tag public"),
        help_text=_(
            "Anybody may then learn its name and who holds it. Otherwise only officers and "
            "auditors do, and the public reason for a move is “a balance rule”."
        ),
        required=False,
    )

    def __init__(self, data: Data, *, election: Election, tag: Tag | None) -> None:
        initial = forms.model_to_dict(tag) if tag else {}
        for holders in "candidates", "outsiders":
            initial[holders] = [holder.pk for holder in initial.get(holders, [])]
        super().__init__(data, initial=initial)
        outsiders = election.fixed_places.filter(candidate=None)
        set_choices(self, "candidates", [(c.pk, c.name) for c in people_on_ballot(election)])
        set_choices(self, "outsiders", [(row.pk, row.outsider) for row in outsiders])
        if not outsiders:
            del self.fields["outsiders"]


class FixedPlaceForm(forms.Form):
    place = _number(_("Place"))
    candidate = forms.ChoiceField(
        label=_("A candidate"),
        help_text=_("From this place on, they count as elected by those who voted for them."),
        required=False,
    )
    outsider = NameField(
        label=_("Or somebody who is not on the ballot"),
        help_text=_("Their name, as the list is to show it."),
        max_length=120,
        required=False,
    )

    def __init__(self, data: Data, *, election: Election) -> None:
        super().__init__(data)
        self.names = {str(candidate.pk): candidate.name for candidate in people_on_ballot(election)}
        set_choices(self, "candidate", [("", ""), *self.names.items()])

    def clean(self) -> None:
        chosen = [self.data.get(name, "").strip() for name in ("candidate", "outsider")]
        if all(chosen) or not any(chosen):
            self.add_error("candidate", gettext("Either choose a candidate or type a name."))

    def name(self) -> str:
        return str(self.names.get(self.cleaned_data["candidate"], self.cleaned_data["outsider"]))


class SettingsForm(forms.Form):
    REOPEN_HELP = _(
        "A candidate is left off the list if more than half of all valid ballots rank it above "
        "them. Take care: a majority can strike out all of a minority’s candidates this way, and "
        "the list may come out short."
    )

    length = _number(
        _("Places on the list"),
        required=False,
        help_text=_("Leave this empty to list everybody. Balance rules bind these places only."),
    )
    choose = forms.ChoiceField(
        label=_("When a rule bars the next name from a place"),
        help_text=_(
            "Counting again tends to give the place to the voters who were due one, though it "
            "cannot promise that. Taking the highest is easier to follow."
        ),
        choices=Settings.Choose.choices,
        widget=forms.RadioSelect,
    )
    on_leaving = forms.ChoiceField(
        label=_("When somebody leaves the list after the count"),
        help_text=_("Counting again can push somebody else down."),
        choices=Settings.OnLeaving.choices,
        widget=forms.RadioSelect,
    )

    def __init__(self, data: Data, *, election: Election) -> None:
        settings = settings_of(election)
        initial = {name: getattr(settings, name) for name in self.base_fields}
        super().__init__(data, initial={**initial, "reopen": settings.reopen_id})
        self.names: dict[object, str]
        if election.source == Election.Source.VOTE:
            self.names = {True: str(settings.reopen or reopen_name(election.language))}
            self.fields["reopen"] = forms.BooleanField(
                label=gettext("Put “Re-Open Nominations” on the ballot"),
                help_text=self.REOPEN_HELP,
                required=False,
            )
        else:
            self.names = {str(c.pk): c.name for c in election.candidates.all()}
            self.fields["reopen"] = forms.ChoiceField(
                label=gettext("The name that stands for Re-Open Nominations"),
                help_text=self.REOPEN_HELP,
                choices=[("", gettext("None")), *self.names.items()],
                required=False,
            )

    def clean_reopen(self) -> str:
        return self.names.get(self.cleaned_data["reopen"], "")
