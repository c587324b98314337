from collections.abc import Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from counting.across.rule import Member
from listbuilder.core.form_pages import PlainTextField
from listbuilder.setup.balance.across import candidates_of, on_several_lists
from listbuilder.setup.balance.models import AcrossRule, Tag
from listbuilder.setup.elections.models import Election

# Each change adds a rule to its list, and a list may have no more than MAX_RULES.
MOST_TOP_PLACES = 50


class RuleForm(forms.Form):
    tag = PlainTextField(label=gettext_lazy("Tag"), max_length=60)
    top = forms.IntegerField(
        label=gettext_lazy("Top places that count on each list"),
        help_text=gettext_lazy("1 for the heads of the lists, or the number of winnable places."),
        min_value=1,
        max_value=MOST_TOP_PLACES,
    )
    least = forms.IntegerField(
        label=gettext_lazy("Holders of the tag get at least"), min_value=0, max_value=10_000
    )
    unit = forms.ChoiceField(
        label=gettext_lazy("That is"),
        choices=[
            ("percent", gettext_lazy("Per cent of all those top places, rounded up")),
            ("places", gettext_lazy("A number of those top places")),
        ],
        widget=forms.RadioSelect,
    )
    one_place = forms.BooleanField(
        label=gettext_lazy("Nobody may have more than one of those top places"),
        help_text=gettext_lazy("Whoever wins two keeps the list they chose, and leaves the other."),
        required=False,
    )

    def __init__(
        self, data: QueryDict | None, *, lists: Sequence[Election], row: AcrossRule | None
    ) -> None:
        super().__init__(data, initial=self.stored_values(row))
        self.names = {str(each.pk): each.list_name for each in lists}
        self.people = on_several_lists(candidates_of(lists))
        tags = sorted(set(Tag.objects.filter(election__in=lists).values_list("name", flat=True)))
        self.fields["tag"].help_text = (
            _("The lists have these tags: %(tags)s.") % {"tags": ", ".join(tags)}
            if tags
            else _("Such as “woman”. You say who holds it on the next page.")
        )
        for key, name in self.names.items():
            self.fields[f"top_{key}"] = forms.IntegerField(
                label=name, min_value=0, max_value=MOST_TOP_PLACES, required=False
            )
        for person, names in self.people.items():
            self.fields[f"keeps_{person}"] = forms.ChoiceField(
                label=_("%(name)s would keep") % {"name": next(iter(names.values()))},
                choices=[("", _("Not said yet")), *((key, self.names[key]) for key in names)],
                required=False,
            )

    @staticmethod
    def stored_values(row: AcrossRule | None) -> dict[str, Any]:
        if row is None:
            return {"top": 1, "least": 50, "unit": "percent"}
        return {
            **{name: getattr(row, name) for name in ("tag", "top", "least", "one_place")},
            "unit": "percent" if row.is_percent else "places",
            **{f"top_{key}": top for key, top in row.other_tops.items()},
            **{f"keeps_{person}": key for person, key in row.choices.items()},
        }

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields]

    def top_fields(self) -> list[forms.BoundField]:
        return [self[f"top_{key}"] for key in self.names]

    def tops_differ(self) -> bool:
        return any(field.value() not in (None, "") for field in self.top_fields())

    def choice_fields(self) -> list[forms.BoundField]:
        return [self[f"keeps_{person}"] for person in self.people]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("unit") == "percent" and data.get("least", 0) > 100:
            self.add_error("least", _("A share is at most 100 per cent."))
        if data.get("least") == 0 and not data.get("one_place"):
            self.add_error("least", _("With 0 here, this rule would ask for nothing."))
        if all(data.get(f"top_{key}") == 0 for key in self.names):
            self.add_error(None, _("At least one list needs a top place that counts."))

    def values(self) -> dict[str, Any]:
        """The arguments of `set_rule`."""
        data = self.cleaned_data
        tops = {key: data[f"top_{key}"] for key in self.names}
        choices = {person: data[f"keeps_{person}"] for person in self.people}
        return {
            **{name: data[name] for name in ("tag", "top", "least", "one_place")},
            "is_percent": data["unit"] == "percent",
            "other_tops": {key: top for key, top in tops.items() if top is not None},
            "choices": {person: key for person, key in choices.items() if key},
        }


class ReserveForm(forms.Form):
    """A field for each list, named by its id."""

    def __init__(
        self, data: QueryDict | None, *, lists: Sequence[Member], initial: dict[str, int]
    ) -> None:
        super().__init__(data, initial=initial)
        for member in lists:
            if member.top:
                self.fields[member.id] = forms.IntegerField(
                    label=_("%(list)s: of the top %(top)d")
                    % {"list": member.name, "top": member.top},
                    min_value=0,
                    max_value=member.top,
                )
