"""Forms for an election's title, rules and dates, and the fields that other apps share."""

from datetime import UTC, date, datetime, time
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.form_pages import PlainTextField
from listbuilder.core.languages.bilingual import add_second_fields
from listbuilder.core.texts import Text
from listbuilder.setup.elections.models import Election, zone_label
from listbuilder.setup.elections.rules import ADVANCED, COMMON_RULES, RULES, SECTIONS, rule_field

# Old names such as “Etc/GMT+1” are left out: its sign is the opposite of what people expect.
REGIONS = (
    "Africa/",
    "America/",
    "Asia/",
    "Atlantic/",
    "Australia/",
    "Europe/",
    "Indian/",
    "Pacific/",
)

MAX_YEARS_AHEAD = 5

# Those of release 0.1.0. A script that leaves one of them out switches it off.
FIRST_RULES = {
    *("name_order", "least_choices", "blank_allowed", "paper_rule", "guard", "key_holder"),
    *("threshold", "public_ballots", "one_officer_certifies", "in_hall", "advisory"),
}


class TextBlockField(PlainTextField):
    """Several lines of text. A line break counts as one character, as it does for the typist."""

    def __init__(self, *, rows: int, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), **kwargs)

    def to_python(self, value: Any) -> str:
        return "\n".join(super().to_python(value).splitlines())

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # With `maxlength`, a browser silently drops the end of pasted text.
        return {}


@cache
def time_zones() -> list[tuple[str, str]]:
    names = {name for name in available_timezones() if name.startswith(REGIONS)}
    return [(name, name.replace("_", " ")) for name in sorted({*names, "UTC", settings.TIME_ZONE})]


def reason_field() -> TextBlockField:
    return TextBlockField(
        label=_("Reason"),
        help_text=_("It goes into the log, which officers and auditors read."),
        max_length=500,
        rows=3,
        error_messages={"required": _("Give a reason.")},
    )


class ReasonForm(forms.Form):
    reason = reason_field()


def _last_language() -> str:
    votes = Election.objects.filter(source=Election.Source.VOTE).order_by("-created_at")
    return votes.values_list("language", flat=True).first() or settings.LANGUAGE_CODE


def language_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Language of mails and printed papers"),
        help_text=_("For members who have no language of their own in the file of members."),
        choices=settings.LANGUAGES,
        initial=_last_language,
        required=False,
    )


def second_language_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Second language (optional)"),
        help_text=_(
            "Once it is saved, titles, statements and mail texts each get a second field. "
            "Members read the text in their own language, where there is one."
        ),
        choices=[("", _("None")), *settings.LANGUAGES],
        required=False,
    )


class TitleForm(forms.Form):
    title = PlainTextField(
        label=_("Title"),
        help_text=_("Members see it in their invitation, such as “City council list 2027”."),
        max_length=200,
        error_messages={"required": _("Enter a title.")},
    )
    description = TextBlockField(
        label=_("Description (optional)"),
        help_text=_("A few words to the voters on what they are deciding."),
        max_length=2000,
        required=False,
        rows=3,
    )

    def clean_title(self) -> str:
        return " ".join(self.cleaned_data["title"].split())


class NewElectionForm(TitleForm):
    language = language_field()
    # A script fills in the device's zone, as a first guess for the dates.
    time_zone = forms.CharField(required=False, widget=forms.HiddenInput({"data-time-zone": ""}))

    def clean_time_zone(self) -> str:
        zone: str = self.cleaned_data["time_zone"]
        return zone if zone in dict(time_zones()) else ""


class RulesForm(TitleForm):
    language = language_field()
    second_language = second_language_field()

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data)
        self.fields.update({name: rule_field(name) for name in RULES})
        add_second_fields(self, election, "title", "description")
        self.election = election
        self.initial = self.stored()
        for name in COMMON_RULES if election.is_joint else ():
            self.fields[name].help_text = gettext("It is set for the whole selection.")
            self.fields[name].disabled = name not in self.data  # A script's value is refused.
        if data and "reviewed" not in data:  # A script leaves alone the rules that it cannot know.
            for name in RULES.keys() - FIRST_RULES - data.keys():
                self.fields[name].disabled = True

    def stored(self) -> dict[str, object]:
        return {name: getattr(self.election, name) for name in self.fields}

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(str(section), self._section(section)) for section in SECTIONS]

    def advanced(self) -> list[forms.BoundField]:
        return self._section(ADVANCED)

    def _section(self, section: Text) -> list[forms.BoundField]:
        return [self[name] for name, rule in RULES.items() if rule.section == section]


def moments_at(day: date, clock: time, zone: ZoneInfo) -> list[datetime]:
    """When a wall clock shows this, in UTC: never as it goes forward, twice as it goes back."""
    shown = datetime.combine(day, clock)
    readings = {shown.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(m for m in readings if m.astimezone(zone).replace(tzinfo=None) == shown)


class LocalTimesForm(forms.Form):
    """Times are typed as the clock on the wall shows them, which twice a year is not one moment.

    Each moment NAME has the fields NAME_date and NAME_time, and NAME_which if that is needed.
    """

    def add_moment(self, name: str, *, date_label: Text, time_label: Text, required: bool) -> None:
        self.fields[f"{name}_date"] = forms.DateField(
            label=date_label,
            required=required,
            widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
            error_messages={"required": gettext("Enter a date.")},
        )
        self.fields[f"{name}_time"] = forms.TimeField(
            label=time_label,
            required=required,
            widget=forms.TimeInput({"type": "time"}, format="%H:%M"),
            error_messages={"required": gettext("Enter a time of day.")},
        )

    def add_opening(self) -> None:
        day, clock = gettext("Opening date"), gettext("Opening time")
        self.add_moment("opens", date_label=day, time_label=clock, required=False)

    def add_closing(self, *, required: bool) -> None:
        day, clock = gettext("Closing date"), gettext("Closing time")
        self.add_moment("closes", date_label=day, time_label=clock, required=required)

    def show_moment(self, name: str, moment: datetime | None, zone: ZoneInfo) -> None:
        if moment:
            local = moment.astimezone(zone)
            self.initial.update({f"{name}_date": local.date(), f"{name}_time": local.time()})
            if len(moments := moments_at(local.date(), local.time(), zone)) > 1:
                self._ask_which(name, moments, zone)
                self.initial[f"{name}_which"] = moment.astimezone(UTC).isoformat()

    def read_moment(self, name: str, zone: ZoneInfo) -> datetime | None:
        """The future moment that was entered. If there is none or it is unclear, None."""
        date_field, time_field = f"{name}_date", f"{name}_time"
        day, clock = self.cleaned_data.get(date_field), self.cleaned_data.get(time_field)
        if self.has_error(date_field) or self.has_error(time_field) or (day, clock) == (None, None):
            return None
        if day is None or clock is None:
            missing = date_field if day is None else time_field
            self.add_error(missing, self.fields[missing].error_messages["required"])
            return None
        if abs(day.year - timezone.now().year) > MAX_YEARS_AHEAD:
            self.add_error(date_field, gettext("Check the year, which is far from this one."))
            return None
        moment = self._choose(name, moments_at(day, clock, zone), zone)
        if moment and moment <= timezone.now():
            self.add_error(date_field, gettext("This time has passed. Enter one in the future."))
            return None
        return moment

    def _choose(self, name: str, moments: list[datetime], zone: ZoneInfo) -> datetime | None:
        if len(moments) == 1:
            return moments[0]
        if not moments:
            problem = gettext("The clocks go forward that night and skip this time. Enter another.")
            self.add_error(f"{name}_time", problem)
            return None
        self._ask_which(name, moments, zone)
        for moment in moments:
            if self.data.get(f"{name}_which") == moment.isoformat():
                return moment
        problem = gettext("The clocks go back that night, so this time comes twice. Choose one.")
        self.add_error(f"{name}_which", problem)
        return None

    def _ask_which(self, name: str, moments: list[datetime], zone: ZoneInfo) -> None:
        labels = [
            gettext("The first, before the clocks go back (%(zone)s)"),
            gettext("The second, after the clocks go back (%(zone)s)"),
        ]
        self.fields[f"{name}_which"] = forms.ChoiceField(
            label=gettext("The first or the second %(time)s")
            % {"time": f"{moments[0].astimezone(zone):%H:%M}"},
            choices=[
                (moment.isoformat(), label % {"zone": zone_label(moment.astimezone(zone))})
                for moment, label in zip(moments, labels, strict=True)
            ],
            widget=forms.RadioSelect,
            required=False,
        )


class DatesForm(LocalTimesForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        help_text=_("All times are in this zone, also those that members see."),
        choices=time_zones,
    )

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data, initial={"time_zone": election.time_zone})
        self.election = election
        self.add_opening()
        self.add_closing(required=False)
        if data is None:
            self.show_moment("opens", election.opens_at, ZoneInfo(election.time_zone))
            self.show_moment("closes", election.closes_at, ZoneInfo(election.time_zone))

    def stored(self) -> dict[str, object]:
        shown = DatesForm(election=self.election).initial
        return {name: shown.get(name) for name in self.fields if not name.endswith("_which")}

    def clean(self) -> dict[str, Any]:
        if "time_zone" not in self.cleaned_data:
            return self.cleaned_data
        zone = ZoneInfo(self.cleaned_data["time_zone"])
        opens_at, closes_at = self.read_moment("opens", zone), self.read_moment("closes", zone)
        if opens_at and closes_at and closes_at <= opens_at:
            self.add_error("closes_date", gettext("Voting must close after it has opened."))
        return {"time_zone": zone.key, "opens_at": opens_at, "closes_at": closes_at}


class ExtensionForm(LocalTimesForm):
    reason = reason_field()
    tell_the_roll = forms.BooleanField(
        label=_("Mail the new deadline to everybody on the roll"), initial=True, required=False
    )
    message = TextBlockField(
        label=_("Your words in that mail (optional)"),
        help_text=_("The reason above is not mailed."),
        max_length=2000,
        required=False,
        rows=3,
    )

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data)
        add_second_fields(self, election, "message")
        self.zone = ZoneInfo(election.time_zone)
        self.add_moment(
            "closes",
            date_label=gettext("New closing date"),
            time_label=gettext("New closing time"),
            required=True,
        )
        if data is None:
            self.show_moment("closes", election.closes_at, self.zone)

    def clean(self) -> dict[str, Any]:
        closes_at = self.read_moment("closes", self.zone)
        others = {name: self.cleaned_data.get(name) for name in self.base_fields}
        if second := self.cleaned_data.get("message_second"):
            others["message_second"] = second
        return {"closes_at": closes_at, **others}
