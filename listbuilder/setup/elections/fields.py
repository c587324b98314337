"""Form fields for what officers type."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.conf import settings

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


class TextBlockField(forms.CharField):
    """Several lines of text. A line break counts as one character, as it does for the typist."""

    def __init__(self, *, rows: int, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), **kwargs)

    def to_python(self, value: Any) -> str:
        return "\n".join((super().to_python(value) or "").splitlines())

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # With `maxlength`, a browser silently drops the end of pasted text.
        return {}


@cache
def time_zones() -> list[tuple[str, str]]:
    names = {name for name in available_timezones() if name.startswith(REGIONS)}
    return [(name, name.replace("_", " ")) for name in sorted({*names, "UTC", settings.TIME_ZONE})]
